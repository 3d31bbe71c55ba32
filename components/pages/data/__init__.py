"""The parts of the page on which users import their own fisheries."""
