"""STAR, which works on the stored graph: a quick first tree, then cheaper loose paths."""
