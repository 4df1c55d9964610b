from typing import Any

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer

MAX_LENGTH: int
MAX_ITEMS: int

class Ragged:
    itemsize: int
    def __init__(self, reader: Reader, prefix: str, itemsize: int) -> None: ...
    def __len__(self) -> int: ...
    def length(self, index: int) -> int: ...
    def read(self, index: int) -> Vector: ...

def append_lists(
    writer: Writer, prefix: str, itemsize: int, lengths: Any, items: Any, aligned: bool = True
) -> None: ...
