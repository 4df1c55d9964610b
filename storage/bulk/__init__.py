"""Building a whole graph at once, in bounded memory. Imported only when loading."""
