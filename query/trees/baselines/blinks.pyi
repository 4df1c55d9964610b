from typing import Self, final

from wgsdb.query.trees.subtree import Subtree

@final
class BlockSearch:
    def __new__(cls, tree: Subtree, prefix: str) -> Self: ...
    def next_tree(self) -> bool: ...
