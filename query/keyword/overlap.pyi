from wgsdb.query.keyword.balls import Balls
from wgsdb.query.keyword.pool import Pool
from wgsdb.storage.containers.vector import Vector

class Overlap:
    balls: Balls
    alive: Vector
    def __init__(self, balls: Balls, alive: Vector) -> None: ...
    def propose(self, proposals: Pool) -> None: ...
