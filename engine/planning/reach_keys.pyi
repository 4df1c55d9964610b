from collections.abc import Sized
from typing import Self, final

from wgsdb.planning.bounds import Bound
from wgsdb.query.reach.method import ReachMethod
from wgsdb.storage.containers.vector import Vector

@final
class PlannedReach:
    def __new__(cls, index: ReachMethod) -> Self: ...
    def answer(self, s: object, t: object, low: Bound, high: Bound) -> bool: ...

def small_ranges(
    type: str, low_array: Sized, high_array: Sized
) -> tuple[Vector, Vector] | None: ...
