from typing import Self, final

from wgsdb.query.trees.solver.local_search.rooted import Rooted

@final
class Exchange:
    def __new__(cls, tree: Rooted) -> Self: ...
    def sweep(self) -> None: ...
