"""The nodes or the edges as a stream of Arrow batches, which every way out starts from.

Cost: linear, with one block of rows in memory. Invariant: all batches have one schema.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.io.export.mixed import from_json, to_json
from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import TIME, bitmap, from_numpy, only
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.cell_text import spell_cells
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.numpy_rows import blocks, read_ends, read_values
from wgsdb.storage.graph.tables import IDS
from wgsdb.storage.progress import Progress, silent

TEXT = pa.large_string()
# Values of mixed types are JSON.
TYPES = {"int": pa.int64(), "float": pa.float64(), "time": TIME, "bool": pa.bool_()}
TYPES |= dict.fromkeys(("text", "any"), TEXT)
_FIRST = ("weight", "kind", "text", "cost")


class Field(NamedTuple):
    """`name` heads the column, and differs from `attribute` only if ids have taken that name."""

    name: str
    type: str
    # None for a column of ids.
    attribute: str | None = None
    is_weight: bool = False


def schema_of(fields: list[Field]) -> pa.Schema:
    return pa.schema([(field.name, TYPES[field.type]) for field in fields])


class GraphTable:
    """Ids are int64 if all are integers, and otherwise text."""

    def __init__(self, reader: Reader, table: str, edge_ids: bool = False) -> None:
        self.name, self._reader, self._of_nodes = table, reader, table == "nodes"
        self._edge_ids = edge_ids and not self._of_nodes
        self._prefix = "node." if self._of_nodes else "edge."
        self._numbered = reader.view(_ids_are_integers)
        keys = ["id"] if self._of_nodes else ["source", "target"]
        self.fields = [Field("id", "int")] * self._edge_ids
        self.fields += [Field(key, "int" if self._numbered else "text") for key in keys]
        self.fields += self._attributes({field.name for field in self.fields})
        self.schema = schema_of(self.fields)

    def batches(self, progress: Progress = silent) -> Iterator[pa.RecordBatch]:
        reader = self._reader
        total = reader.catalog.node_rows if self._of_nodes else reader.catalog.edge_rows
        for rows, live in blocks(reader, self._of_nodes):
            progress(f"writing {self.name}", rows.start, total)
            if not live.any():
                continue
            numbers = np.arange(rows.start, rows.stop, dtype=np.uint32)[live]
            nodes = [numbers] if self._of_nodes else read_ends(reader, rows)[live].T
            arrays = [from_numpy(numbers.astype(np.int64))] * self._edge_ids
            for ids in (spell_ids(reader, column) for column in nodes):
                arrays.append(parsing.integers(ids) if self._numbered else ids)
            arrays += [self._values(f, rows, numbers) for f in self.fields[len(arrays) :]]
            yield pa.RecordBatch.from_arrays(arrays, schema=self.schema)

    def whole(self) -> pa.Table:
        return pa.Table.from_batches(list(self.batches()), self.schema)

    def records(self, progress: Progress = silent) -> Iterator[tuple[list[Any], dict[str, Any]]]:
        """Each row's ids, and the attributes that it has, as Python values."""
        names = [field.attribute for field in self.fields if field.attribute is not None]
        keys = len(self.fields) - len(names)
        for batch in self.batches(progress):
            for row in zip(*map(python_values, self.fields, batch.columns), strict=True):
                values = zip(names, row[keys:], strict=True)
                yield list(row[:keys]), {name: value for name, value in values if value is not None}

    def _attributes(self, keys: set[str]) -> Iterator[Field]:
        catalog, prefix = self._reader.catalog, self._prefix
        stored = [*catalog.columns, *catalog.aliases]
        names = [name.removeprefix(prefix) for name in stored if name.startswith(prefix)]
        taken = {*keys, *names}
        for attribute in dict.fromkeys([*(name for name in _FIRST if name in names), *names]):
            name = attribute
            while attribute in keys and name in taken:
                name = f"original_{name}"
            column = self._column(attribute)
            type = {"kind": "text"}.get(column.info.type, column.info.type)
            if type == "any" and self._holds_truths(column):
                type = "bool"
            yield Field(name, type, attribute, prefix + attribute in catalog.aliases)

    def _column(self, attribute: str) -> Column:
        name = self._prefix + attribute
        return self._reader.view(Column, self._reader.catalog.aliases.get(name, name))

    def _holds_truths(self, column: Column) -> bool:
        rows = range(self._reader.catalog.size(column.info.array) // 8)
        return all(isinstance(value, bool | None) for value in map(column.value, rows))

    def _values(self, field: Field, rows: slice, numbers: NDArray[np.uint32]) -> pa.Array:
        reader, column = self._reader, self._column(field.attribute or "")
        array = column.info.array
        if column.info.type == "any":
            items = map(column.value, numbers.tolist())
            return pa.array(
                map(to_json, items) if field.type == "any" else items, TYPES[field.type]
            )
        if column.info.type == "text":
            return _spelled(reader, array, array + "/heap", numbers)
        values, given = (
            part[numbers - rows.start] for part in read_values(reader, column.name, rows)
        )
        if column.names is None:
            return only(from_numpy(values).view(TYPES[field.type]), given)
        codes = np.where(given, values, len(column.names)).astype(np.uint32)
        return _spelled(reader, array + "/names/cells", array + "/names/heap", codes)


def python_values(field: Field, array: pa.Array) -> list[Any]:
    """Among text ids, one that spells an integer is that integer."""
    values: list[Any] = array.to_pylist()
    if field.type == "any":
        return list(map(from_json, values))
    if field.attribute is None and field.type == "text":
        for at in np.flatnonzero(parsing.matches(array, r"-?\d{1,19}")).tolist():
            if str(number := int(values[at])) == values[at] and -(2**63) <= number < 2**63:
                values[at] = number
    return values


def spell_ids(reader: Reader, nodes: NDArray[np.uint32]) -> pa.Array:
    return _spelled(reader, IDS + "/cells", IDS + "/heap", np.ascontiguousarray(nodes))


def _spelled(reader: Reader, cells: str, heap: str, numbers: NDArray[np.uint32]) -> pa.Array:
    offsets, text, given = spell_cells(reader, reader.array(cells), reader.array(heap), numbers)
    buffers = [
        bitmap(np.frombuffer(bytes(given), np.bool_)),
        pa.py_buffer(offsets),
        pa.py_buffer(bytes(text)),
    ]
    return pa.Array.from_buffers(TEXT, len(numbers), buffers)


def _ids_are_integers(reader: Reader) -> bool:
    for rows, live in blocks(reader, of_nodes=True):
        numbers = np.arange(rows.start, rows.stop, dtype=np.uint32)[live]
        if len(numbers) and parsing.integers(spell_ids(reader, numbers)) is None:
            return False
    return True
