from typing import Any, Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.catalog import ColumnInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.dictionary import Dictionary

@final
class Column:
    name: str
    info: ColumnInfo
    names: Dictionary | None
    def __new__(cls, reader: Reader, name: str) -> Self: ...
    def value(self, row: int) -> Any: ...
    def key(self, row: int) -> int | None: ...
    def keys(self, start: int, stop: int) -> Vector: ...
