from collections.abc import Iterable

from wgsdb.query.trees.subtree import Subtree

def improve(tree: Subtree, epsilon: float) -> None: ...

class Detours:
    def __init__(self, tree: Subtree) -> None: ...
    def around(
        self, position: int, banned: Iterable[int], slack: float
    ) -> list[tuple[int, list[int], list[int], int]]: ...
