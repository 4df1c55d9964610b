from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from wgsdb.storage.graph.view import Graph

def every_tree(
    graph: Graph, groups: Iterable[Sequence[int]], stats: dict[str, Any]
) -> Iterator[list[tuple[list[int], list[int]]]]: ...
