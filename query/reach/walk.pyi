from wgsdb.query.found import Found
from wgsdb.query.reach.probe import Probe
from wgsdb.storage.graph import Graph
from wgsdb.storage.pages import Reader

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
