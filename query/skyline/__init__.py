"""Skylines: the unbeaten paths and trees when every edge weighs an interval."""
