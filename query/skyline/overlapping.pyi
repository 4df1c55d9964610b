from collections.abc import Iterator

from wgsdb.storage.graph.view import Graph

def overlapping_paths(
    graph: Graph, source: int, target: int, end: float
) -> Iterator[tuple[list[int], list[int]]]: ...
