from typing import Any

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

FIELDS: list[tuple[str, str]]

def ranges_between(graph: Graph, group_array: Any) -> Vector: ...
