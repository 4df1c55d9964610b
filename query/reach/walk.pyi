from typing import final

from wgsdb.query.core.found import Found
from wgsdb.query.reach.method import Probe
from wgsdb.storage.graph.view import Graph

@final
class Walker(Probe):
    graph: Graph
    def __init__(
        self,
        graph: Graph,
        on: str,
        method: str,
        screen: Probe | None,
        max_hops: int | None = None,
    ) -> None: ...
    def witness(self, s: int, t: int, low: int, high: int) -> Found | None: ...
