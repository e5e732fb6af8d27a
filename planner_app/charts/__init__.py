"""Charts: data in, Plotly figure out."""
