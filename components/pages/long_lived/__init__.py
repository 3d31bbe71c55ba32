"""The parts of the page for long-lived stocks."""
