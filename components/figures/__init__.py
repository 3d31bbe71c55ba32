"""Pure functions from results to Plotly figures, as plain dicts because those build faster."""
