from collections.abc import Sequence
from typing import Any, Self, TypeVar, final

from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.view import Graph

_T = TypeVar("_T", bound=Sequence[Any])

class TooLarge(QueryError): ...

@final
class Partials:
    limit: int
    def __new__(cls, limit: int) -> Self: ...
    def __len__(self) -> int: ...

@final
class PairQueue: ...

def union(ours: Sequence[_T], theirs: Sequence[_T], strictly_before: bool) -> list[_T]: ...
def measure(graph: Graph, edges: list[int]) -> float: ...
