from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.catalog import Catalog
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer

ARC: str
SLOT: str
ENDS: str
CELL: str
ENTRY: str
POSTING: str

def needed_bits(shape: str, records: Any, known: Sequence[int] | None = None) -> list[int]: ...
def needed_weight_bits(weights: Any) -> int: ...
def with_headroom(needs: Sequence[int]) -> list[int]: ...
def shape_of(catalog: Catalog, name: str, default: str | int) -> str | int: ...
def start_array(writer: Writer, name: str, shape: str, needs: Sequence[int]) -> None: ...
def append_records(writer: Writer, name: str, shape: str | int, records: Any) -> None: ...
def write_records(
    writer: Writer,
    name: str,
    shape: str,
    blocks: Callable[[], Iterable[Any]],
    needs: Sequence[int] | None = None,
) -> None: ...
def read_records(reader: Reader, name: str, shape: str, start: int, stop: int) -> Vector: ...
def record_blocks(reader: Reader, name: str, shape: str) -> Iterator[Vector]: ...
