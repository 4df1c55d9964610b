from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer

MAX_LENGTH: int
MAX_ITEMS: int

@final
class Ragged:
    itemsize: int
    def __new__(cls, reader: Reader, prefix: str, shape: str | int) -> Self: ...
    def __len__(self) -> int: ...
    def length(self, index: int) -> int: ...
    def read(self, index: int) -> Vector: ...
    def batches(self) -> Iterator[tuple[Vector, Vector]]: ...

def write_lists(
    writer: Writer,
    prefix: str,
    shape: str | int,
    batches: Callable[[], Iterable[tuple[Any, Any]]],
    aligned: bool = False,
    room_for: Any = None,
) -> None: ...
def append_lists(
    writer: Writer, prefix: str, shape: str | int, lengths: Any, items: Any, aligned: bool = True
) -> None: ...
def write_slots(writer: Writer, prefix: str, lengths: Any) -> None: ...
