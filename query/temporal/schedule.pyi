from collections.abc import Iterable
from datetime import datetime
from typing import Self, final

from wgsdb.storage.graph.view import Graph

@final
class Schedule:
    graph: Graph
    floating: bool
    def __new__(cls, graph: Graph, on: str) -> Self: ...
    def value(self, moment: int) -> float | datetime: ...
    def moments(self, edges: Iterable[int]) -> list[tuple[int, int]]: ...
