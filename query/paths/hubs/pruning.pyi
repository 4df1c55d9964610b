from typing import Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.view import Graph
from wgsdb.storage.progress import Progress

@final
class Labelling:
    ranked: int
    entries: int
    def __new__(cls, graph: Graph, limit: float) -> Self: ...
    def add_hubs(self, order: Vector, entries: int) -> None: ...
    def write(self, writer: Writer, prefix: str, progress: Progress) -> None: ...
