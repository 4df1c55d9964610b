"""Collecting one column's values batch by batch, and storing it once its type is known.

Integers and floats together make a float column; any other mixture keeps each value as it came.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.bulk.arrow import fixed_values, intern, is_text, present, string_buffers
from wgsdb.storage.bulk.text_cells import encode_cells
from wgsdb.storage.containers.scratch import Chunk, Scratch
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, KINDS, ORDERED_TYPES, WEIGHT, ColumnInfo, ColumnType
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.values import check_time, from_microseconds, pack_value

BLOCK = 1 << 20
NO_INT = np.iinfo(np.int64).min
# How each type is held while it is collected, and what stands for no value.
_FORMS: dict[ColumnType, tuple[type[np.generic], Any]] = {
    "int": (np.int64, NO_INT),
    "time": (np.int64, NO_INT),
    "kind": (np.int64, NO_INT),
    "float": (np.float64, np.nan),
    "text": (np.uint64, 0),
    "any": (np.uint64, 0),
}


class Piece(NamedTuple):
    """Values for consecutive rows from `rows` on, or for the rows that it lists."""

    type: ColumnType | None  # None if there is no value in it.
    rows: int | Chunk
    size: int
    values: Chunk


class ColumnBuilder:
    def __init__(self, writer: Writer, scratch: Scratch, name: str) -> None:
        self.name = name
        self.pieces: list[Piece] = []
        self.names = Interner(scratch.zeros) if name in KINDS else None
        self._writer = writer
        self._scratch = scratch
        self._array = writer.new_prefix("columns")
        self._default = 1 if name in (WEIGHT, COST) else None

    def copy(self, column: Column, rows: int) -> list[Piece]:
        """Take over a stored column's heap and names, and return its values."""
        info, reader = column.info, self._writer.reader
        heap = reader.array(info.array + "/heap")
        for start in range(0, heap.size, BLOCK):
            self._writer.append(
                self._array + "/heap", heap.read(start, min(BLOCK, heap.size - start))
            )
        if self.names is not None and column.names is not None:
            self.names.copy_all(column.names)
        array, pieces = reader.array(info.array), []
        stored = array.size // info.width
        for start in range(0, stored, BLOCK):
            data = array.read(start * info.width, min(BLOCK, stored - start) * info.width)
            values = np.frombuffer(
                data, _FORMS[info.type][0] if info.width == 8 else f"i{info.width}"
            )
            if info.width < 8:
                values = np.where(values == np.iinfo(values.dtype).min, NO_INT, values.astype("i8"))
            pieces.append(self._piece(info.type, start, values))
        if info.default is not None and stored < rows:
            pieces.append(self._piece("int", stored, np.full(rows - stored, info.default)))
        return pieces

    def encode(self, rows: int | Chunk, array: pa.Array) -> list[Piece]:
        """An int64, float64, microsecond timestamp, text or msgpack binary array as pieces."""
        if array.null_count == len(array):
            if self.name != WEIGHT or not len(array):
                return []
            return [self._piece(None, rows, np.full(len(array), NO_INT))]  # Not the default, 1.
        type = self._type_of(array)
        dtype, missing = _FORMS[type]
        values: NDArray[Any]
        if self.names is not None:
            values = np.full(len(array), NO_INT)
            where = present(array) if array.null_count else slice(None)
            values[where] = intern(self.names, array.drop_null() if array.null_count else array)
        elif type in ORDERED_TYPES:
            values = fixed_values(array, dtype).copy()
            self._check(values[present(array)] if array.null_count else values, type)
        else:
            values = self._cells(array, packed=type == "any")
        if array.null_count:
            values[~present(array)] = missing
        return [self._piece(type, rows, values)]

    def gather(
        self, count: int, renumber: NDArray[np.uint32] | None
    ) -> tuple[ColumnType, NDArray[Any]]:
        """The column's type, and its values for `count` rows, 8 bytes each, to `store`."""
        types = {piece.type for piece in self.pieces if piece.type} or {"int"}
        type: ColumnType = (
            types.pop() if len(types) == 1 else "float" if types == {"int", "float"} else "any"
        )
        if type == "float" and (stored := self._writer.reader.catalog.columns.get(self.name)):
            stored.refuse_floats(self.name)
        if self._default is not None and type not in ORDERED_TYPES:
            raise InputError(f"{self.name} mixes numbers and times")
        dtype, missing = _FORMS[type]
        values = self._scratch.zeros(count, dtype)
        values[:] = missing if self._default is None else self._default
        for piece in self.pieces:
            part = self._convert(piece, type)
            if isinstance(piece.rows, int):
                rows: slice | NDArray[Any] = slice(piece.rows, piece.rows + len(part))
            else:  # A row that is given again keeps the values that it is not given anew.
                given = _has_value(part)
                rows, part = piece.rows()[given], part[given]
            values[rows if renumber is None else renumber[rows]] = part
        return type, values

    def _piece(self, type: ColumnType | None, rows: int | Chunk, values: NDArray[Any]) -> Piece:
        return Piece(type, rows, len(values), self._scratch.keep(values))

    def _type_of(self, array: pa.Array) -> ColumnType:
        if self.names is not None:
            return "kind"
        if array.type == pa.int64():
            return "int"
        if array.type == pa.float64():
            return "float"
        if pa.types.is_timestamp(array.type) and self.name != COST:
            assert array.type.unit == "us"
            return "time"
        if self._default is not None:
            raise InputError(f"{self.name} must hold numbers")
        return "text" if is_text(array) else "any"

    def _check(self, values: NDArray[Any], type: ColumnType) -> None:
        for count in (values.min(), values.max()) if type == "time" else ():
            check_time(self.name, int(count))
        if values.dtype == np.int64 and values.min() == NO_INT:
            raise InputError(f"{self.name} holds {NO_INT}; the least integer is {NO_INT + 1}")
        if self._default is not None and not np.isfinite(values).all():
            bad = values[~np.isfinite(values)][0]
            raise InputError(f"{self.name} holds {bad}, but must be finite")

    def _cells(self, array: pa.Array, packed: bool) -> NDArray[np.uint64]:
        name = self._array + "/heap"
        cells, heap = encode_cells(*string_buffers(array), self._writer.catalog.size(name), packed)
        self._writer.append(name, heap)
        return cells

    def _convert(self, piece: Piece, type: ColumnType) -> NDArray[Any]:
        values = piece.values()
        if piece.type in ("text", "any") or values.dtype == _FORMS[type][0]:
            return values
        given = _has_value(values)
        if type == "float":
            return np.where(given, values, np.nan)
        plain = values[given].tolist()
        if piece.type == "time":
            plain = [from_microseconds(count) for count in plain]
        cells = np.zeros(len(values), np.uint64)
        if plain:
            cells[given] = self._cells(pa.array(map(pack_value, plain), pa.large_binary()), True)
        return cells

    def store(self, type: ColumnType, values: NDArray[Any]) -> ColumnInfo:
        info = ColumnInfo(self._array, type, default=self._default, gaps=False)
        for block in _blocks(values):
            given = _has_value(block)
            info.gaps |= not given.all()
            if type not in ("text", "any"):
                _widen(info, block if given.all() else block[given])
        if self.names is not None:
            self.names.save(self._writer, self._array + "/names")
        if values.dtype == np.int64:
            magnitude = max(-int(info.low or 0), int(info.high or 0))
            info.width = next(width for width in (1, 2, 4, 8) if magnitude < 1 << 8 * width - 1)
        if self._default is not None and not info.gaps and info.low == info.high == self._default:
            return info
        for block in _blocks(values):
            if info.width < 8:
                narrow = np.dtype(f"i{info.width}")
                block = np.maximum(block, np.iinfo(narrow).min).astype(narrow)
            self._writer.append(self._array, block)
        return info


def _blocks(values: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))


def _has_value(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == np.float64:
        return np.asarray(~np.isnan(values))
    return np.asarray(values != (NO_INT if values.dtype == np.int64 else 0))


def _widen(info: ColumnInfo, values: NDArray[Any]) -> None:
    """Stretch a column's bounds over `values`. Minus infinity counts, as the least float."""
    if values.dtype == np.float64 and not np.isfinite(values).all():
        values = np.nan_to_num(values[values != np.inf])
    if len(values):
        low, high = values.min().item(), values.max().item()
        info.low = low if info.low is None else min(info.low, low)
        info.high = high if info.high is None else max(info.high, high)
