from collections.abc import Collection, Sequence
from typing import final

from wgsdb.storage.graph.view import Graph

ENTRY_BYTES: int
FILLING_BYTES: int

@final
class Completions:
    node_count: int
    group_count: int
    def __init__(
        self, first: Graph, second: Graph, groups: Sequence[Sequence[int]], edges: Collection[int]
    ) -> None: ...
    def add(self, first_share: float, second_share: float) -> tuple[float, float]: ...
