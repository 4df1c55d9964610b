from collections.abc import Iterator

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.view import Graph

class SimplePaths(Iterator[Found]):
    def __init__(self, graph: Graph, source: int, target: int) -> None: ...
    def __next__(self) -> Found: ...
