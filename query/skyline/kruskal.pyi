from collections.abc import Iterable
from typing import Generic, TypeVar, final

from wgsdb.query.skyline.question import Skyline

_Name = TypeVar("_Name")

@final
class Spanner(Generic[_Name]):
    def __init__(
        self,
        question: Skyline,
        nodes: int,
        links: Iterable[tuple[float, float, _Name, int, int]],
        limit: int,
    ) -> None: ...
    def skynet(self, one: bool) -> None: ...
    def exact(self, end: float) -> None: ...
    def results(self) -> list[list[_Name]]: ...
