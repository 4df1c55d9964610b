"""Collecting one column's values batch by batch, and storing it once its type is known.

Integers and floats together make a float column; any other mixture keeps each value as it came.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.bulk.arrow import fixed_values, intern, present, string_buffers, type_of
from wgsdb.storage.containers.scratch import Chunk, Scratch
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, KINDS, ORDERED_TYPES, WEIGHT, ColumnInfo, ColumnType
from wgsdb.storage.file.pages import Array
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.cell_text import encode_cells
from wgsdb.storage.graph.cells import mark_entries, move_entries
from wgsdb.storage.graph.column_types import CELL_TYPES, integer_width, joined_type, stretch_bounds
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.values import check_time, from_microseconds, pack_value

BLOCK = 1 << 20
NO_INT = np.iinfo(np.int64).min
_NO_NODE = np.iinfo(np.uint32).max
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
        self.names = Interner(scratch) if name in KINDS else None
        self._writer = writer
        self._scratch = scratch
        self._array = writer.new_prefix("columns")
        self._old_heap: Array | None = None
        self._default = 1 if name in (WEIGHT, COST) else None

    def copy(self, column: Column, rows: int) -> list[Piece]:
        """Take over a stored column's names, and return its values."""
        info, reader = column.info, self._writer.reader
        if info.type in CELL_TYPES:
            self._old_heap = reader.array(info.array + "/heap")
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
            if info.type in CELL_TYPES:  # Only the entries that `store` finds in use are kept.
                mark_entries(values := values.copy())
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
        types: list[ColumnType] = [piece.type for piece in self.pieces if piece.type]
        type = reduce(joined_type, types) if types else "int"
        if type == "float" and (stored := self._writer.reader.catalog.columns.get(self.name)):
            stored.refuse_floats(self.name)
        if self._default is not None and type not in ORDERED_TYPES:
            raise InputError(f"{self.name} mixes numbers and times")
        dtype, missing = _FORMS[type]
        in_order = renumber is None and all(isinstance(piece.rows, int) for piece in self.pieces)
        values = (self._scratch.in_order if in_order else self._scratch.zeros)(count, dtype)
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
        type = type_of(array)
        if self._default is not None and (
            type in CELL_TYPES or (type, self.name) == ("time", COST)
        ):
            raise InputError(f"{self.name} must hold numbers")
        return type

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
        return np.frombuffer(memoryview(cells), np.uint64)

    def _convert(self, piece: Piece, type: ColumnType) -> NDArray[Any]:
        values = piece.values()
        if piece.type in CELL_TYPES or values.dtype == _FORMS[type][0]:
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

    def store(
        self, type: ColumnType, values: NDArray[Any], removed: NDArray[np.intp] | None = None
    ) -> ColumnInfo:
        """Write the column. Rows that were `removed` lose their values, and do not count."""
        info = ColumnInfo(self._array, type, default=self._default)
        missing = 0
        if removed is not None:
            values[removed], missing = _FORMS[type][1], -len(removed)
        for block in _blocks(values):
            given = _has_value(block)
            missing += len(block) - int(np.count_nonzero(given))
            if type not in CELL_TYPES:
                _widen(info, block if given.all() else block[given])
        info.gaps = missing > 0
        if self._old_heap is not None and type in CELL_TYPES:
            move_entries(values, self._old_heap, self._writer, self._array + "/heap")
        if self.names is not None:
            self.names.save(self._writer, self._array + "/names")
        if values.dtype == np.int64:
            info.width = integer_width(int(info.magnitude))
        if self._default is not None and not info.gaps and info.low == info.high == self._default:
            return info
        for block in _blocks(values):
            if info.width < 8:
                narrow = np.dtype(f"i{info.width}")
                block = np.maximum(block, np.iinfo(narrow).min).astype(narrow)
            self._writer.append(self._array, block)
        return info


def as_arc_weights(values: NDArray[Any]) -> NDArray[np.float64]:
    """Convert int64 or float64 values in place to floats, with infinity for no value."""
    weights = values.view(np.float64)
    for start in range(0, len(values), BLOCK):
        block = values[start : start + BLOCK]
        weights[start : start + BLOCK] = np.where(_has_value(block), block, np.inf)
    return weights


def removed_edges(ends: NDArray[np.uint32]) -> NDArray[np.intp]:
    """The ids of the edges that have no ends."""
    sources = ends[::2]
    found = [
        start + np.flatnonzero(sources[start : start + BLOCK] == _NO_NODE)
        for start in range(0, len(sources), BLOCK)
    ]
    return np.concatenate([np.zeros(0, np.intp), *found])


def _blocks(values: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))


def _has_value(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == np.float64:
        return np.asarray(~np.isnan(values))
    return np.asarray(values != (NO_INT if values.dtype == np.int64 else 0))


def _widen(info: ColumnInfo, values: NDArray[Any]) -> None:
    """Stretch a column's bounds over `values`."""
    if len(values) and values.max() == np.inf:
        values = values[values != np.inf]
    if len(values):
        stretch_bounds(info, values.min().item())
        stretch_bounds(info, values.max().item())
