from collections.abc import Iterator
from typing import final

from wgsdb.query.skyline.intervals import Intervals
from wgsdb.query.skyline.pareto_labels import Partials

@final
class PathFront(Iterator[tuple[list[int], list[int]]]):
    labels: Partials
    def __init__(
        self, intervals: Intervals, order: str, source: int, target: int, epsilon: float, limit: int
    ) -> None: ...
    def __next__(self) -> tuple[list[int], list[int]]: ...
