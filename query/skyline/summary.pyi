from typing import Any

from wgsdb.storage.graph import Graph
from wgsdb.storage.vector import Vector

FIELDS: list[tuple[str, str]]

def ranges_between(graph: Graph, group_array: Any) -> Vector: ...
