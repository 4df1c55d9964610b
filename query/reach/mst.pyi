from wgsdb.query.reach.levels import LevelIndex
from wgsdb.storage.catalog import IndexInfo
from wgsdb.storage.pages import Reader
from wgsdb.storage.progress import Progress
from wgsdb.storage.writer import Writer

class Index(LevelIndex):
    def __init__(self, reader: Reader, index: IndexInfo, external: bool = False) -> None: ...

def build(
    writer: Writer,
    index: IndexInfo,
    progress: Progress,
    bounds: str = "both",
    max_bytes: int | None = None,
) -> None: ...
def check(reader: Reader, index: IndexInfo) -> None: ...
