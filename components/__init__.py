"""Layouts, controls and figures: pure functions from settings and results to what is shown."""
