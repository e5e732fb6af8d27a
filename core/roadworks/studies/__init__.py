"""Questions about a plan or a network that take many solves to answer."""
