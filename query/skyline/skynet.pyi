from collections.abc import Iterable
from typing import final

from wgsdb.storage.graph.view import Graph

RELAXATIONS: tuple[str, ...]
CYCLES: tuple[str, ...]

@final
class Skynet:
    def __init__(
        self,
        graph: Graph,
        sources: Iterable[int],
        strictly_before: bool,
        relaxation: str,
        cycles: str,
        limit: int,
    ) -> None: ...
    def counts(self) -> dict[str, int]: ...
    def paths_to(self, node: int) -> list[tuple[float, float, list[int], list[int]]]: ...
