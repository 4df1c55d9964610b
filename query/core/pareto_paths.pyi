from collections.abc import Iterator
from typing import final

from wgsdb.query.core.pareto import Integral
from wgsdb.query.core.pareto_labels import ParetoLabels
from wgsdb.storage.graph.view import Graph

_Path = tuple[list[int], list[int]]

@final
class ParetoPaths:
    labels: ParetoLabels
    def __init__(self, first: Graph, second: Graph, integral: Integral) -> None: ...
    def front(
        self, source: int, target: int, epsilon: float = 0.0, guide: Graph | None = None
    ) -> Iterator[_Path]: ...
    def near(self, source: int, target: int) -> list[_Path]: ...
    def run(self, source: int, first_bound: float, second_bound: float) -> Iterator[_Path]: ...
