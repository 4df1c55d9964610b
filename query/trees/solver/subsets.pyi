from typing import Self, final

from wgsdb.query.trees.solver.instance import Instance, Solution

MOST_TERMINALS: int

@final
class SubsetSearch:
    bound: float
    def __new__(cls, instance: Instance, root: int, limit: float) -> Self: ...
    def run(self) -> Solution | None: ...
