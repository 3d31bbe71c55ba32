"""The parts of the mixed-species page."""
