from collections.abc import Iterable

from wgsdb.storage.file.catalog import ColumnInfo
from wgsdb.storage.file.pages import Reader

def tighten_bounds(
    reader: Reader,
    name: str,
    info: ColumnInfo,
    ignored: Iterable[int] = ...,
    thorough: bool = False,
) -> None: ...
def verify_bounds(reader: Reader, name: str) -> bool: ...
