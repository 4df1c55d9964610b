from typing import final

from wgsdb.query.core.found import Found
from wgsdb.query.reach.method import ReachMethod
from wgsdb.storage.graph.view import Graph

@final
class Walker(ReachMethod):
    graph: Graph
    def __init__(
        self,
        graph: Graph,
        on: str,
        method: str,
        screen: ReachMethod | None,
        max_hops: int | None = None,
        trusted: bool = False,
    ) -> None: ...
    def witness(self, s: int, t: int, low: int, high: int) -> Found | None: ...
