from typing import final

from wgsdb.query.reach.method import Probe
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.pages import Reader

@final
class SpanIndex(Probe):
    def __init__(self, reader: Reader, index: IndexInfo) -> None: ...
