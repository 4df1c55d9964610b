"""Pages, arrays, columns, adjacency and transactions. Knows no graph algorithm."""
