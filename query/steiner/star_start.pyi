from wgsdb.query.steiner.tree import Subtree
from wgsdb.storage.graph import Graph

def first_tree(tree: Subtree, taxonomy: Graph | None) -> bool: ...
