"""From a track to metrics and tables."""
