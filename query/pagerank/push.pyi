from wgsdb.storage.graph.view import Graph

def pagerank_from(
    graph: Graph, shares: dict[int, float], k: int | None, damping: float, tolerance: float | None
) -> tuple[dict[int, float], float]: ...
