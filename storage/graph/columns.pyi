from typing import Any

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.catalog import ColumnInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.dictionary import Dictionary

class Column:
    name: str
    info: ColumnInfo
    names: Dictionary | None
    def __init__(self, reader: Reader, name: str) -> None: ...
    def value(self, row: int) -> Any: ...
    def key(self, row: int) -> int | None: ...
    def keys(self, start: int, stop: int) -> Vector: ...
