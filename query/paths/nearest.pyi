from collections.abc import Iterator
from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

@final
class Nearest(Iterator[Found]):
    def __new__(
        cls,
        graph: Graph,
        source: int,
        among: Vector | None,
        kinds: frozenset[int] | None,
        max_hops: int | None,
        cutoff: float,
    ) -> Self: ...
    def __next__(self) -> Found: ...
