from collections.abc import Iterable

from wgsdb.storage.graph.view import Graph

def refuse_negative(graph: Graph, starts: Iterable[int]) -> None: ...
