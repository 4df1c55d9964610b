from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.view import Graph
from wgsdb.storage.progress import Progress

class Labelling:
    ranked: int
    entries: int
    def __init__(self, graph: Graph, limit: float) -> None: ...
    def add_hubs(self, order: Vector, entries: int) -> None: ...
    def write(self, writer: Writer, prefix: str, progress: Progress) -> None: ...
