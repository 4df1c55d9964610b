from collections.abc import Iterator
from typing import final

from wgsdb.query.core.pareto import Integral
from wgsdb.query.core.pareto_labels import ParetoLabels
from wgsdb.query.skyline.completions import Completions

@final
class TreeFront(Iterator[tuple[list[int], list[int]]]):
    labels: ParetoLabels
    def __init__(
        self, rest: Completions, integral: Integral, epsilon: float, limit: int
    ) -> None: ...
    def __next__(self) -> tuple[list[int], list[int]]: ...
