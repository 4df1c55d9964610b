from typing import final

from wgsdb.query.reach.paper.levels import LevelLookup
from wgsdb.query.reach.spanning_forest import SpanningForest
from wgsdb.storage.file.writer import Writer

@final
class BalancedLookup(LevelLookup): ...

def estimate(nodes: int, edges: int) -> float: ...
def store(writer: Writer, prefix: str, forest: SpanningForest) -> None: ...
