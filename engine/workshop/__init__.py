"""Choosing among candidate rules: comparison, trade-offs, stress tests, priorities and files."""
