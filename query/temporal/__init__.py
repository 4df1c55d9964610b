"""Paths in time order: each edge is taken no earlier than the one before it arrives."""
