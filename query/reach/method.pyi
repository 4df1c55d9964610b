from collections.abc import Sized

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column

UNBOUNDED: int

class ReachMethod:
    method: str
    is_exact: bool
    def __init__(self, reader: Reader, on: str) -> None: ...
    def answer(self, s: object, t: object, low: object, high: object) -> bool | None: ...
    def reaches(self, s: int, t: int, low: int, high: int) -> bool: ...
    def reaches_many(
        self, source_array: Sized, target_array: Sized, low_array: Sized, high_array: Sized
    ) -> Vector: ...
    def bottleneck(self, s: int, t: int, low: int, high: int, widest: bool) -> int | None: ...

def plain_ranges(
    column: Column, low_array: Sized, high_array: Sized
) -> tuple[Vector, Vector] | None: ...
