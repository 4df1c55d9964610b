from typing import final

from wgsdb.query.core.index import Index
from wgsdb.query.reach.method import ReachMethod
from wgsdb.storage.file.pages import Reader

@final
class SpanLookup(ReachMethod):
    def __init__(self, reader: Reader, index: Index) -> None: ...
    def marks_below(self, key: int) -> int: ...
    def audit(self) -> int: ...
