"""One LMDB file as named arrays of checksummed pages: opening, reading, counting, committing."""
