"""Graphs on their way in and out. Imported only when used."""
