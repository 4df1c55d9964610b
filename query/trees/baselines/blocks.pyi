from typing import Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

@final
class Partition:
    seed: int
    blocks: int
    owners: Vector
    places: Vector
    def __new__(cls, graph: Graph, block_size: int) -> Self: ...
    def next_lists(self, count: int) -> tuple[Vector, Vector]: ...
