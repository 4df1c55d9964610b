"""Words, and the inverted index from words to nodes."""
