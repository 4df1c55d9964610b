from typing import Self

from wgsdb.query.core.budget import Budget

class MemoryGraph:
    budget: Budget
    directed: bool
    node_count: int
    edge_count: int
    def __new__(cls, budget: Budget, directed: bool = False) -> Self: ...
