from wgsdb.storage.graph.view import Graph

class Search:
    graph: Graph
    limit: float
    node: int
    distance: float
    origin: int
    def __init__(self, graph: Graph, backward: bool = False, linked: bool = True) -> None: ...
