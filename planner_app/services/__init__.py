"""Who else is hit: the words and the panels."""
