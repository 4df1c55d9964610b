from wgsdb.query.keyword.bounds import Bounds
from wgsdb.query.keyword.pool import Pool

def branch(
    bounds: Bounds, best: Pool, doubtful: Pool, ceiling: float, some: int, most: int
) -> bool: ...
