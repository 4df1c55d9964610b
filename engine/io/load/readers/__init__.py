"""A reader for each format of file or object. `registry` lists them."""
