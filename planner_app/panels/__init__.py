"""Parts of pages, one to a file."""
