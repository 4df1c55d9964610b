from typing import final

from wgsdb.query.reach.paper.levels import LevelIndex
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

@final
class Index(LevelIndex): ...

def build(
    writer: Writer,
    index: IndexInfo,
    progress: Progress,
    bounds: str = "both",
    max_bytes: int | None = None,
    offsets_in_memory: bool = False,
) -> None: ...
def check(reader: Reader, index: IndexInfo) -> None: ...
