"""The parts of the page for short-lived stocks."""
