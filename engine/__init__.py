"""The simulation engine. It knows nothing of the dashboard."""

VERSION = "0.1.0"
