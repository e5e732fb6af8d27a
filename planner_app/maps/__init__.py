"""Maps of a network: data in, pydeck map out. Only `display` calls Streamlit."""
