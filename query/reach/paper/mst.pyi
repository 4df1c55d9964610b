from wgsdb.query.core.index import Index
from wgsdb.query.reach.paper.levels import LevelLookup
from wgsdb.query.reach.spanning_forest import SpanningForest
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer

class MstLookup(LevelLookup):
    def __init__(self, reader: Reader, index: Index, external: bool = False) -> None: ...

def estimate(nodes: int, edges: int) -> float: ...
def store(writer: Writer, prefix: str, forest: SpanningForest) -> None: ...
