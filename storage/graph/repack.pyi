from typing import Any

from wgsdb.storage.file.pages import Array
from wgsdb.storage.file.writer import Writer

def mark_entries(cell_buffer: Any) -> None: ...
def move_entries(cell_buffer: Any, old: Array, writer: Writer, heap: str) -> None: ...
