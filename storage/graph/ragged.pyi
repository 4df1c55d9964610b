from typing import Any, Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer

MAX_LENGTH: int
MAX_ITEMS: int

@final
class Ragged:
    itemsize: int
    def __new__(cls, reader: Reader, prefix: str, itemsize: int) -> Self: ...
    def __len__(self) -> int: ...
    def length(self, index: int) -> int: ...
    def read(self, index: int) -> Vector: ...

def append_lists(
    writer: Writer, prefix: str, itemsize: int, lengths: Any, items: Any, aligned: bool = True
) -> None: ...
