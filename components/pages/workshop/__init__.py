"""What the workshop page and the report show: one module for each tab."""
