from collections.abc import Iterable
from typing import Self, final

from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Array
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.view import Graph

MOST_BYTES: int

@final
class LabelInserter:
    def __new__(cls, graph: Graph, stored: Labels, order: Array) -> Self: ...
    def insert(self, edges: Iterable[int]) -> None: ...
    def write(self, writer: Writer, prefix: str) -> None: ...

def hub_order(labels: Labels, nodes: int) -> Vector: ...
