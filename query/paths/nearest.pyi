from collections.abc import Iterator

from wgsdb.query.core.found import Found
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

class Nearest(Iterator[Found]):
    def __init__(
        self, graph: Graph, source: int, among: Vector | None, kinds: frozenset[int] | None
    ) -> None: ...
    def __next__(self) -> Found: ...
