"""Working out what a table means: its delimiter, header, types and the roles of its columns."""
