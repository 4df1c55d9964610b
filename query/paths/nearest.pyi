from collections.abc import Iterator

from wgsdb.query.found import Found
from wgsdb.storage.graph import Graph
from wgsdb.storage.vector import Vector

class Nearest(Iterator[Found]):
    def __init__(
        self, graph: Graph, source: int, among: Vector | None, kinds: frozenset[int] | None
    ) -> None: ...
    def __next__(self) -> Found: ...
