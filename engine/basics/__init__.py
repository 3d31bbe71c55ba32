"""What every room uses: errors, parameters, arrays, text, compilation and workers."""
