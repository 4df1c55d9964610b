from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.filters import Filter
from wgsdb.storage.graph.tables import Tables

OUTGOING: str
INCOMING: str

class Graph:
    reader: Reader
    tables: Tables
    filter: Filter
    weight: str | None
    node_rows: int
    edge_rows: int
    directed: bool
    integral: bool
    may_be_negative: bool
    edge_share: float
    node_share: float
    def __init__(
        self,
        reader: Reader,
        filter: Filter = ...,
        weight: str | None = ...,
        directed: bool = True,
        edge_share: float = 1,
        node_share: float = 0,
    ) -> None: ...
    def with_other_end(self, column: str, is_low: bool, share: float) -> Graph: ...
    def cost(self, total: float) -> float: ...
    def admits(self, node: int) -> bool: ...
    def arcs(self, node: int, backward: bool = False) -> list[tuple[int, int, float]]: ...
