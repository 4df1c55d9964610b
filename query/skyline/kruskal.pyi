from collections.abc import Iterable
from typing import Generic, TypeVar, final

from wgsdb.storage.file.pages import Reader

_Name = TypeVar("_Name")

@final
class Spanner(Generic[_Name]):
    def __init__(
        self,
        reader: Reader,
        nodes: int,
        links: Iterable[tuple[float, float, _Name, int, int]],
        strictly_before: bool,
        work: int,
        limit: int,
    ) -> None: ...
    def skynet(self, one: bool) -> list[list[_Name]]: ...
    def exact(self, end: float) -> list[list[_Name]]: ...
