"""The in-memory containers that every kernel shares."""
