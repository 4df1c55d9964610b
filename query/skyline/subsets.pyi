from collections.abc import Iterator, Sequence

from wgsdb.query.skyline.labels import Partials
from wgsdb.storage.graph import Graph

MAX_GROUPS: int

class TreeFront(Iterator[tuple[list[int], list[int]]]):
    labels: Partials
    def __init__(
        self,
        first: Graph,
        second: Graph,
        groups: Sequence[Sequence[int]],
        epsilon: float,
        limit: int,
    ) -> None: ...
    def __next__(self) -> tuple[list[int], list[int]]: ...
