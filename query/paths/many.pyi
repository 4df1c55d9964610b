from collections.abc import Sized
from typing import Self, final

from wgsdb.storage.graph.view import Graph

@final
class ManyDistances:
    def __new__(cls, graph: Graph, max_hops: int | None, cutoff: float) -> Self: ...
    def fill_pairs(self, source_array: Sized, target_array: Sized, out_array: Sized) -> None: ...
    def fill_rows(self, source_array: Sized, target_array: Sized, out_array: Sized) -> None: ...
