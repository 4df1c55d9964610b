from collections.abc import Iterable, Sequence
from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.view import Graph

@final
class Groups:
    count: int
    def __new__(cls, groups: Sequence[Iterable[int]]) -> Self: ...

@final
class Subtree:
    graph: Graph
    groups: Groups
    def __new__(cls, graph: Graph, groups: Groups) -> Self: ...
    def load(self, edges: Iterable[int], nodes: Iterable[int] = ()) -> bool: ...
    def found(self) -> Found: ...
