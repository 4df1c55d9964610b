from wgsdb.storage.graph import Graph
from wgsdb.storage.progress import Progress
from wgsdb.storage.vector import Vector
from wgsdb.storage.writer import Writer

class Labelling:
    ranked: int
    entries: int
    def __init__(self, graph: Graph, limit: float) -> None: ...
    def add_hubs(self, order: Vector, entries: int) -> None: ...
    def write(self, writer: Writer, prefix: str, progress: Progress) -> None: ...
