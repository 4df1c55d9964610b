from collections.abc import Iterable, Sequence

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.view import Graph

class Groups:
    count: int
    def __init__(self, groups: Sequence[Iterable[int]]) -> None: ...

class Subtree:
    graph: Graph
    groups: Groups
    def __init__(self, graph: Graph, groups: Groups) -> None: ...
    def load(self, edges: Iterable[int], nodes: Iterable[int] = ()) -> bool: ...
    def found(self) -> Found: ...
