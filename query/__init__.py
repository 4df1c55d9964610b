"""Graph algorithms and their indexes, on node numbers. Knows nothing of LMDB or ids."""
