"""A customisable contraction hierarchy: distances on graphs with small separators, such as roads.

See Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies". `dissection` orders the
nodes, `contraction` adds the shortcuts and weighs them, `records` reads them from the file,
`climb` answers queries, and `reweigh` follows changes.
"""
