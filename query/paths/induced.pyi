from collections.abc import Iterable

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

def edges_among(graph: Graph, nodes: Iterable[int]) -> list[int]: ...
def adjacent(graph: Graph, node: int, edges: bool) -> Vector: ...
