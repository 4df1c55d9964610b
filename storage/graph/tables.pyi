from collections.abc import Iterable
from typing import final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.dictionary import Dictionary

IDS: str
REMOVED_NODES: str
EDGE_ENDS: str
NODES_BY_KIND: str
MAX_NODES: int
MAX_EDGES: int

@final
class Tables:
    ids: Dictionary
    node_rows: int
    edge_rows: int
    def find(self, id: object) -> int: ...
    def number(self, id: object) -> int: ...
    def numbers(self, ids: Iterable[object]) -> Vector: ...
    def has_node(self, node: int) -> bool: ...
    def ends(self, edge: int) -> tuple[int, int] | None: ...

def tables_of(reader: Reader) -> Tables: ...
