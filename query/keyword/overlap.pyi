from typing import Self, final

from wgsdb.query.keyword.balls import Balls
from wgsdb.query.keyword.pool import Pool
from wgsdb.storage.containers.vector import Vector

@final
class Overlap:
    balls: Balls
    alive: Vector
    def __new__(cls, balls: Balls, alive: Vector) -> Self: ...
    def propose(self, proposals: Pool) -> None: ...
