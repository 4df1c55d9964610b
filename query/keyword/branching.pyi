from wgsdb.query.keyword.bounds import Bounds
from wgsdb.query.keyword.pool import Pool

def branch(bounds: Bounds, best: Pool, hopeful: Pool, ceiling: float, work: int) -> bool: ...
