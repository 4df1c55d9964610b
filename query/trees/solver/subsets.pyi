from typing import Self, final

from wgsdb.query.trees.solver.instance import Instance, Solution

MOST_TERMINALS: int

class TooLarge(Exception): ...

@final
class SubsetSearch:
    bound: float
    def __new__(cls, instance: Instance, root: int, limit: float, memory: float) -> Self: ...
    def run(self) -> Solution | None: ...
