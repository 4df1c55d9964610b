from typing import Any

from wgsdb.storage.catalog import ColumnInfo
from wgsdb.storage.dictionary import Dictionary
from wgsdb.storage.pages import Reader
from wgsdb.storage.vector import Vector

class Column:
    name: str
    info: ColumnInfo
    names: Dictionary | None
    def __init__(self, reader: Reader, name: str) -> None: ...
    def value(self, row: int) -> Any: ...
    def key(self, row: int) -> int | None: ...
    def keys(self, start: int, stop: int) -> Vector: ...
