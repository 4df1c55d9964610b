from wgsdb.query.trees.subtree import Groups
from wgsdb.storage.graph.view import Graph

def shortest_path_tree(
    graph: Graph, root: int, groups: Groups
) -> tuple[list[int], list[float]]: ...
