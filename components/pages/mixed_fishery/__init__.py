"""The parts of the mixed-fishery page."""
