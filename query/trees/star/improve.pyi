from collections.abc import Iterable
from typing import Self, final

from wgsdb.query.trees.subtree import Subtree

def improve(tree: Subtree, epsilon: float) -> None: ...

@final
class Detours:
    def __new__(cls, tree: Subtree) -> Self: ...
    def around(
        self, position: int, banned: Iterable[int], slack: float
    ) -> list[tuple[int, list[int], list[int], int]]: ...
