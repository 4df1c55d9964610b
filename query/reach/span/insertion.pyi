from typing import Self, final

from wgsdb.query.reach.span.climb import SpanLookup
from wgsdb.storage.file.writer import Writer

@final
class SpanInserter:
    def __new__(cls, index: SpanLookup) -> Self: ...
    def insert(self, a: int, b: int, low: int, high: int) -> None: ...
    def write(self, writer: Writer, prefix: str) -> None: ...
