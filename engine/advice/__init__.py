"""One year's ICES advice for data-limited stocks (categories 2 and 3)."""
