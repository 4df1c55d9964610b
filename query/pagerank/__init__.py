"""PageRank: from seeds by local push, and of the whole graph by power iteration."""
