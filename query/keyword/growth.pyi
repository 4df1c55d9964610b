from typing import Self, final

from wgsdb.query.keyword.bounds import NodeBounds
from wgsdb.query.keyword.pool import Pool
from wgsdb.storage.containers.vector import Vector

@final
class Growth:
    def __new__(
        cls, bounds: NodeBounds, unresolved: Pool, cutoff: float, finished: bool
    ) -> Self: ...
    def alive(self) -> Vector: ...
    def __bool__(self) -> bool: ...
    def run(self, work: int, least: int) -> None: ...
