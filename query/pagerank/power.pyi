from wgsdb.storage.graph.view import Graph

def pagerank_of_all(
    graph: Graph, k: int | None, damping: float, tolerance: float | None
) -> tuple[dict[int, float], float]: ...
