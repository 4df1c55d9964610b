from typing import Self

from wgsdb.query.trees.solver.draft import Draft
from wgsdb.query.trees.solver.instance import Instance

class Ascent:
    instance: Instance
    root: int
    bound: float
    def __new__(cls, instance: Instance, root: int, tabled: bool = False) -> Self: ...
    def run(self) -> None: ...
    def within(self, limit: float) -> Draft: ...
