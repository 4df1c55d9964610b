from typing import Self, final

from wgsdb.query.trees.subtree import Subtree

@final
class BestFirstTrees:
    def __new__(cls, tree: Subtree) -> Self: ...
    def next_tree(self, bound: float) -> bool: ...
