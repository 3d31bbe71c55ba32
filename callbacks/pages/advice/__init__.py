"""The ICES advice page."""
