"""Skylines: the non-dominated paths and trees when every edge has two costs."""
