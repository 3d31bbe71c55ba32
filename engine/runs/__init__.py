"""One run, sweeps and tuning, and their cache."""
