from collections.abc import Iterable
from typing import Any, Self, final

from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.filters import Filter
from wgsdb.storage.graph.tables import Tables

@final
class Graph:
    reader: Reader
    tables: Tables
    filter: Filter
    weight: str | Cost | None
    node_rows: int
    edge_rows: int
    directed: bool
    reverse: bool
    ascending: bool
    least_weight: float
    greatest_weight: float
    other_share: float
    integral: bool
    may_be_negative: bool
    edge_share: float
    node_share: float
    def __new__(
        cls,
        reader: Reader,
        filter: Filter = ...,
        weight: str | Cost | None = ...,
        directed: bool = True,
        edge_share: float = 1,
        node_share: float = 0,
        reverse: bool = False,
    ) -> Self: ...
    @property
    def weight_name(self) -> str: ...
    def replace(self, **changes: Any) -> Graph: ...
    def exempting(self, nodes: Iterable[int]) -> Graph: ...
    def with_other_cost(self, other: str | Cost, share: float = 0.0, side: int = 0) -> Graph: ...
    def edge_weights(self, edges: Iterable[int]) -> list[float | None]: ...
    def cost(self, total: float) -> float: ...
    def admits(self, node: int) -> bool: ...
    def arcs(self, node: int, backward: bool = False) -> list[tuple[int, int, float]]: ...
