"""What pages show of a stock that comes from an assessment."""
