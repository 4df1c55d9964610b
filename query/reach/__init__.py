"""Reachability within a range of values: searches, and the indexes that replace them."""
