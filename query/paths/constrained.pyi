from collections.abc import Iterable
from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

@final
class ConstrainedSearch:
    graph: Graph
    def __new__(
        cls,
        graph: Graph,
        max_hops: int | None,
        cutoff: float,
        target: int | None = None,
        by_node: bool = False,
    ) -> Self: ...
    def distances(self, sources: Vector, most: int) -> tuple[Vector, Vector, Vector]: ...
    def cheapest(
        self,
        source: int,
        edges: Iterable[int] = (),
        banned: Iterable[int] = (),
        penalty: float = 0.0,
    ) -> Found | None: ...
    def limit_overlap(self, path: Found, share: float) -> bool: ...
