"""Printing: text for people, and JSON and CSV for programs."""
