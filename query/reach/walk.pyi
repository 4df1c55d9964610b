from wgsdb.query.core.found import Found
from wgsdb.query.reach.method import Probe
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.view import Graph

class Walker(Probe):
    graph: Graph
    def __init__(
        self,
        reader: Reader,
        on: str,
        kinds: frozenset[int] | None,
        directed: bool,
        method: str,
        screen: Probe | None,
    ) -> None: ...
    def witness(self, s: int, t: int, low: int, high: int) -> Found | None: ...
