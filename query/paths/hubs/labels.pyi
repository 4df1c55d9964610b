from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.graph.view import Graph

@final
class Labels:
    max_distance: float
    def __new__(cls, graph: Graph, index: IndexInfo) -> Self: ...
    def distance(self, source: int, target: int) -> float: ...
    def distances(self, sources: Vector, targets: Vector) -> Vector: ...
    def path(self, source: int, target: int) -> Found | None: ...
