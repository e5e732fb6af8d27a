"""General search methods and stopping rules. Nothing here knows about roads."""
