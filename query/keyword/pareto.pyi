from wgsdb.storage.graph.view import Graph

class ParetoPaths:
    def __init__(self, by_edge: Graph, by_node: Graph) -> None: ...
    def between(
        self, source: int, target: int
    ) -> list[tuple[float, float, list[int], list[int]]]: ...
