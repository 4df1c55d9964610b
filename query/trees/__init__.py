"""Connection trees: the cheapest ways to join terminals, or a node of each of several groups."""
