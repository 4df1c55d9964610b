from typing import Any

from wgsdb.storage.pages import Array, Reader
from wgsdb.storage.vector import Vector

def spell_cells(
    reader: Reader, cells: Array, heap: Array, numbers: Any
) -> tuple[Vector, Vector, Vector]: ...
