from typing import Self, final

from wgsdb.storage.graph.view import Graph

@final
class ParetoPaths:
    def __new__(cls, by_edge: Graph, by_node: Graph) -> Self: ...
    def between(
        self, source: int, target: int
    ) -> list[tuple[float, float, list[int], list[int]]]: ...
