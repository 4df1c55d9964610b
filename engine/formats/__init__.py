"""Readers and writers of files and of other libraries' graphs. Imported only when used."""
