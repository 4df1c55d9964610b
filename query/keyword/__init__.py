"""Keyword search: the cheapest choices of a node for each keyword."""
