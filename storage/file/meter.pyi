from typing import Self, final

from wgsdb.storage.containers.vector import Vector

POLICIES: dict[str, int]

@final
class Buffer:
    def __new__(cls, buffer_pages: int | None, policy: str) -> Self: ...

@final
class Meter:
    reads: int
    seeks: int
    written: int
    edges: int
    nodes: int
    methods: list[str]
    trace: Vector | None
    def __new__(
        cls, buffer_pages: int | None, policy: str = "lru", trace: bool = False
    ) -> Self: ...
    def start(self) -> None: ...
    def stop(self) -> None: ...
    @property
    def pages(self) -> int: ...
    @property
    def by_structure(self) -> dict[str, int]: ...
    def structure_of_pages(self) -> dict[int, str]: ...

def count_written(pages: int) -> None: ...
