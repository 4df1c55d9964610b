from collections.abc import Iterator

from wgsdb.query.found import Found
from wgsdb.storage.graph import Graph

class SimplePaths(Iterator[Found]):
    def __init__(self, graph: Graph, source: int, target: int) -> None: ...
    def __next__(self) -> Found: ...
