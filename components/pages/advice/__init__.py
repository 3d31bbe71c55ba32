"""The parts of the ICES advice page."""
