from collections.abc import Sequence
from typing import Any, Self, TypeVar, final

from wgsdb.query.core.budget import Budget
from wgsdb.storage.graph.view import Graph

_T = TypeVar("_T", bound=Sequence[Any])

LABEL_BYTES: int
MOST_LABELS: int

@final
class ParetoLabels:
    def __new__(cls, budget: Budget | None, limit: int = ..., extra_bytes: int = 0) -> Self: ...
    def __len__(self) -> int: ...

@final
class PairQueue:
    def __new__(cls, integral: bool) -> Self: ...

def union(ours: Sequence[_T], theirs: Sequence[_T], strictly_before: bool) -> list[_T]: ...
def measure(graph: Graph, edges: list[int]) -> float: ...
