"""Setting values in a stored column.

Cost: a page or two a value. A column is rewritten when a value needs more bytes or a float, which
happens at most four times in its life, and is filled up to the first row that is set past its end.
Invariant: the column's bounds cover every value, and `gaps` is set if a row has none.
"""

from __future__ import annotations

import math
import sys
from struct import Struct
from typing import Any

from wgsdb.storage.edit.dictionary import (
    HEAP_PACKED,
    HEAP_TEXT,
    DictionaryEditor,
    append_entry,
    read_entry,
)
from wgsdb.storage.edit.typecheck import Value
from wgsdb.storage.file.catalog import ColumnInfo, ColumnType
from wgsdb.storage.file.writer import Writer

_INTEGERS = {1: Struct("<b"), 2: Struct("<h"), 4: Struct("<i"), 8: Struct("<q")}
_FLOAT, _CELL = Struct("<d"), Struct("<Q")
_BLOCK_ROWS = 1 << 20


class ColumnEditor:
    def __init__(self, writer: Writer, info: ColumnInfo) -> None:
        self._writer = writer
        self.info = info
        self._heap = info.array + "/heap"

    @property
    def has_cells(self) -> bool:
        return self.info.type in ("text", "any")

    def get(self, row: int) -> Any:
        """A row's number, microseconds, kind's code, or bytes; None if it has no value."""
        info = self.info
        if row * info.width >= self._writer.catalog.size(info.array):
            return info.default
        (item,) = self._layout().unpack(self._writer.read(info.array, row * info.width, info.width))
        if item != item or item == self._missing():
            return None
        if not self.has_cells:
            return item
        if item & 0xFF >= HEAP_TEXT:
            return read_entry(self._writer, self._heap, item)
        return item.to_bytes(8, "little")[1 : item & 0xFF]

    def set(self, row: int, value: Value) -> bool:
        """Returns whether the column now reads differently."""
        info, data, old_type = self.info, value.data, self.info.type
        if value.type is None:
            info.gaps = True
        elif value.type == "kind":
            data = DictionaryEditor(self._writer, info.array + "/names").add(data)
            self._make_room("kind", data)
        elif not self.has_cells:
            data = float(data) if info.type == "float" else data
            self._make_room(value.type, data)
        elif value.type == "any":
            info.type = "any"
        # Text and packed bytes may be equal and yet mean different things.
        if self.get(row) == data and (data is None or info.type != "any"):
            return info.type != old_type
        if data is not None and self.has_cells:
            data = self._cell(value)
        self._writer.extend(info.array, row * info.width, self._pack(info.default))
        self._writer.write(info.array, row * info.width, self._pack(data))
        return True

    def _layout(self) -> Struct:
        if self.has_cells:
            return _CELL
        return _FLOAT if self.info.type == "float" else _INTEGERS[self.info.width]

    def _missing(self) -> float:
        if self.has_cells:
            return 0
        return math.nan if self.info.type == "float" else -(1 << 8 * self.info.width - 1)

    def _pack(self, item: float | None) -> bytes:
        return self._layout().pack(self._missing() if item is None else item)

    def _cell(self, value: Value) -> int:
        if value.type == "any":
            return append_entry(self._writer, self._heap, value.data, HEAP_PACKED)
        if len(value.data) < 8:
            return int.from_bytes(value.data, "little") << 8 | len(value.data) + 1
        return append_entry(self._writer, self._heap, value.data)

    def _make_room(self, type: ColumnType, number: Any) -> None:
        """Stretch the type, the width and the bounds to hold `number`."""
        info = self.info
        if type == "float":
            if info.type != "float":
                self._rewrite("float", 8)
        elif info.type != "float" and abs(number) >> 8 * info.width - 1:
            self._rewrite(type, next(w for w in _INTEGERS if not abs(number) >> 8 * w - 1))
        elif type == "time":
            info.type = type
        if number != math.inf:
            number = max(number, -sys.float_info.max)
            info.low = number if info.low is None else min(info.low, number)
            info.high = number if info.high is None else max(info.high, number)

    def _rewrite(self, type: ColumnType, width: int) -> None:
        info, writer = self.info, self._writer
        old_width, old_missing = info.width, self._missing()
        info.type, info.width = type, width
        if type == "float" and info.low is not None and info.high is not None:
            info.low, info.high = float(info.low), float(info.high)
        size, wider = writer.catalog.size(info.array), info.array + "/wider"
        if not size:
            return
        import numpy as np

        for start in range(0, size, _BLOCK_ROWS * old_width):
            data = writer.read(info.array, start, min(_BLOCK_ROWS * old_width, size - start))
            old = np.frombuffer(data, f"i{old_width}")
            new = old.astype(self._layout().format)
            new[old == old_missing] = self._missing()
            writer.append(wider, new)
        writer.catalog.arrays[info.array] = writer.catalog.arrays.pop(wider)
