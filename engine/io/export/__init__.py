"""The stored graph on its way out: as tables, as other libraries' objects, and as files."""
