from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

class Partition:
    seed: int
    blocks: int
    owners: Vector
    places: Vector
    def __init__(self, graph: Graph, block_size: int) -> None: ...
    def next_lists(self, count: int) -> tuple[Vector, Vector]: ...
