from collections.abc import Iterator
from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.view import Graph

@final
class SimplePaths(Iterator[Found]):
    def __new__(cls, graph: Graph, source: int, target: int, by_node: bool = False) -> Self: ...
    def __next__(self) -> Found: ...
