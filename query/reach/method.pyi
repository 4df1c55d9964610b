from collections.abc import Sized

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader

UNBOUNDED: int

class ReachMethod:
    method: str
    is_exact: bool
    def __init__(self, reader: Reader, on: str) -> None: ...
    def reaches(self, s: int, t: int, low: int, high: int) -> bool: ...
    def reaches_many(
        self, source_array: Sized, target_array: Sized, low_array: Sized, high_array: Sized
    ) -> Vector: ...
    def bottleneck(self, s: int, t: int, low: int, high: int, widest: bool) -> int | None: ...
