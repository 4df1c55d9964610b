from typing import Self, final

from wgsdb.query.trees.solver.local_search.rooted import RootedTree

@final
class VertexInsertion:
    def __new__(cls, tree: RootedTree) -> Self: ...
    def sweep(self) -> None: ...
