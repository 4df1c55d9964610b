"""The stored nodes or edges as a stream of Arrow batches.

Cost: linear, with one block of rows in memory.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.arguments import is_on
from wgsdb.io.export.arrow_batches import TYPES, Field, OutputGraph, OutputTable, headed
from wgsdb.io.export.mixed import to_json
from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import from_numpy, from_offsets, only
from wgsdb.records import columns_of
from wgsdb.storage.file.catalog import TEXT_COLUMNS
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.cell_text import spell_cells
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.evaluator import Evaluator
from wgsdb.storage.graph.expression import Expression
from wgsdb.storage.graph.numpy_rows import blocks, read_ends, read_values
from wgsdb.storage.graph.tables import IDS
from wgsdb.storage.progress import Progress, silent


def stored_graph(reader: Reader) -> OutputGraph:
    catalog = reader.catalog
    meta = {
        "terminals": catalog.meta.get("terminals"),
        "root": catalog.meta.get("root"),
        "text": [name.removeprefix("node.") for name in catalog.meta.get(TEXT_COLUMNS, ())],
    }
    table = partial(GraphTable, reader)
    return OutputGraph(table, catalog.directed, catalog.nodes, catalog.edges, meta)


class GraphTable(OutputTable):
    """The rows that pass `where`."""

    def __init__(
        self, reader: Reader, table: str, edge_ids: bool = False, where: Expression | None = None
    ) -> None:
        self.name, self._reader, self._of_nodes = table, reader, table == "nodes"
        self._edge_ids = is_on("edge_ids", edge_ids) and not self._of_nodes
        self._prefix = "node." if self._of_nodes else "edge."
        self._columns = columns_of(reader.catalog, self._prefix)
        self._numbered = reader.view(_ids_are_integers)
        keys = ["id"] if self._of_nodes else ["source", "target"]
        self.fields = [Field("id", "int")] * self._edge_ids
        self.fields += [Field(key, "int" if self._numbered else "text") for key in keys]
        self.fields += self._attributes({field.name for field in self.fields})
        self._where = None if where is None else Evaluator(reader, where, condition=True)

    def batches(self, progress: Progress = silent) -> Iterator[pa.RecordBatch]:
        reader = self._reader
        total = reader.catalog.node_rows if self._of_nodes else reader.catalog.edge_rows
        for rows, live in blocks(reader, self._of_nodes):
            progress(f"writing {self.name}", rows.start, total)
            if self._where is not None:
                chosen = self._where.select(rows.start, rows.stop, not self._of_nodes)
                live[:] = False
                live[np.frombuffer(memoryview(chosen), np.uint32) - rows.start] = True
            if not live.any():
                continue
            numbers = np.arange(rows.start, rows.stop, dtype=np.uint32)[live]
            nodes = [numbers] if self._of_nodes else read_ends(reader, rows)[live].T
            arrays = [from_numpy(numbers.astype(np.int64))] * self._edge_ids
            for ids in (spell_ids(reader, column) for column in nodes):
                arrays.append(parsing.integers(ids) if self._numbered else ids)
            arrays += [self._values(f, rows, numbers) for f in self.fields[len(arrays) :]]
            yield pa.RecordBatch.from_arrays(arrays, schema=self.schema)

    def _attributes(self, keys: set[str]) -> Iterator[Field]:
        for attribute, name in headed(self._columns, keys):
            column = self._column(attribute)
            type = {"kind": "text"}.get(column.info.type, column.info.type)
            if type == "any" and self._holds_truths(column):
                type = "bool"
            yield Field(
                name, type, attribute, self._prefix + attribute in self._reader.catalog.aliases
            )

    def _column(self, attribute: str) -> Column:
        return self._reader.view(Column, self._columns[attribute])

    def _holds_truths(self, column: Column) -> bool:
        rows = range(self._reader.catalog.size(column.info.array) // 8)
        return all(isinstance(value, bool | None) for value in map(column.value, rows))

    def _values(self, field: Field, rows: slice, numbers: NDArray[np.uint32]) -> pa.Array:
        reader, column = self._reader, self._column(field.attribute or "")
        array = column.info.array
        if column.info.type == "any":
            items = map(column.value, numbers.tolist())
            items = map(to_json, items) if field.type == "any" else items
            return pa.array(items, TYPES[field.type])
        if column.info.type == "text":
            return _spelled(reader, array, array + "/heap", numbers)
        values, given = (
            part[numbers - rows.start] for part in read_values(reader, column.name, rows)
        )
        if column.names is None:
            return only(from_numpy(values).view(TYPES[field.type]), given)
        codes = np.where(given, values, len(column.names)).astype(np.uint32)
        return _spelled(reader, array + "/names/cells", array + "/names/heap", codes)


def spell_ids(reader: Reader, nodes: NDArray[np.uint32]) -> pa.Array:
    return _spelled(reader, IDS + "/cells", IDS + "/heap", np.ascontiguousarray(nodes))


def _spelled(reader: Reader, cells: str, heap: str, numbers: NDArray[np.uint32]) -> pa.Array:
    offsets, text, given = spell_cells(reader, reader.array(cells), reader.array(heap), numbers)
    flags = np.frombuffer(bytes(given), np.bool_)
    return from_offsets(np.frombuffer(memoryview(offsets), np.int64), bytes(text), flags)


def _ids_are_integers(reader: Reader) -> bool:
    for rows, live in blocks(reader, of_nodes=True):
        numbers = np.arange(rows.start, rows.stop, dtype=np.uint32)[live]
        if len(numbers) and parsing.integers(spell_ids(reader, numbers)) is None:
            return False
    return True
