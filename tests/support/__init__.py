"""Fixtures of the tests. The benchmarks borrow them."""
