from collections.abc import Iterable

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.view import Graph

def tree_round_hubs(graph: Graph, groups: Iterable[list[int]]) -> Found | None: ...
def degrees(graph: Graph, nodes: Iterable[int]) -> list[int]: ...
