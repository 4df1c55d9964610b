from wgsdb.query.trees.subtree import Subtree
from wgsdb.storage.graph.view import Graph

def first_tree(tree: Subtree, taxonomy: Graph | None) -> bool: ...
