"""How a graph lies in arrays: ids, columns and adjacency lists, and the view that queries read."""
