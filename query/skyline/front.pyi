from collections.abc import Iterator

from wgsdb.query.skyline.labels import Partials
from wgsdb.storage.graph import Graph

class PathFront(Iterator[tuple[list[int], list[int]]]):
    labels: Partials
    def __init__(
        self, first: Graph, second: Graph, source: int, target: int, epsilon: float, limit: int
    ) -> None: ...
    def __next__(self) -> tuple[list[int], list[int]]: ...
