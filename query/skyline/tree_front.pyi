from collections.abc import Iterator
from typing import final

from wgsdb.query.skyline.completions import Completions
from wgsdb.query.skyline.pareto_labels import Partials

@final
class TreeFront(Iterator[tuple[list[int], list[int]]]):
    labels: Partials
    def __init__(self, rest: Completions, epsilon: float, limit: int) -> None: ...
    def __next__(self) -> tuple[list[int], list[int]]: ...
