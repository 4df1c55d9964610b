from wgsdb.query.keyword.bounds import NodeBounds
from wgsdb.query.keyword.pool import Pool

def branch(
    bounds: NodeBounds, best: Pool, unresolved: Pool, ceiling: float, some: int, most: int
) -> bool: ...
