"""What an experiment can vary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import wgsdb

# A sweep over one of these generates a graph for each value; over the others it keeps the graph.
GRAPH_SWEEPS = ("nodes", "density", "weights")
QUERY_SWEEPS = ("terminals", "keywords", "k", "buffer")


@dataclass(frozen=True)
class Settings:
    """`k`, `terminals` and `methods` default to what suits the family.

    `buffers` are the LRU sizes to simulate, in pages. `cold` adds a run of each query with the
    operating system's cache emptied. `model`, `nodes`, `density` (edges a node) and `weights`
    describe the graph to generate when there is none. `on` is the column of range queries.
    """

    queries: int = 20
    seed: int = 0
    methods: Sequence[str] | None = None
    k: int | None = None
    terminals: int | None = None
    keywords: int = 3
    on: str = "weight"
    buffers: Sequence[int] = (16, 256)
    cold: bool = False
    timeout: float = 5.0
    max_bytes: int = 8 << 30
    model: str = "random"
    nodes: int = 10_000
    density: float = 2
    weights: int | None = 100
    executor: Any = None
    progress: Callable[[str, int, int | None], None] | None = None

    def __post_init__(self) -> None:
        for name in ("queries", "k", "terminals", "keywords", "density"):
            value = getattr(self, name)
            if value is not None and not value > 0:
                raise wgsdb.QueryError(f"{name} must be above 0, got {value}")
