"""From users' arguments to a view of the graph, an index and a method."""
