"""The moves that make a tree of an instance cheaper."""
