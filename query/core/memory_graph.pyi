from typing import Self

from typing_extensions import disjoint_base

from wgsdb.query.core.budget import Budget

@disjoint_base
class MemoryGraph:
    budget: Budget
    directed: bool
    node_count: int
    edge_count: int
    def __new__(cls, budget: Budget, directed: bool = False) -> Self: ...
