"""Putting a whole column of numbers or times in a stored graph, in place of any of that name.

Cost: linear in the rows. A new weight also has the adjacency lists sorted and written again.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.bulk.column import ColumnBuilder, as_arc_weights
from wgsdb.storage.bulk.lists import ArcSorter
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import MAX_COLUMNS, WEIGHT, ColumnType
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.adjacency import INCOMING, OUTGOING
from wgsdb.storage.graph.numpy_rows import blocks, read_ends, read_values, row_slices
from wgsdb.storage.progress import Progress


def replace_column(
    writer: Writer,
    reader: Reader,
    scratch: Scratch,
    name: str,
    values: NDArray[Any],
    progress: Progress,
    type: ColumnType = "float",
) -> None:
    """`reader` sees the graph that `writer` has so far. `values` is used up. It is float64 with NaN
    for no value, or for the types `int` and `time` int64 with the least for none."""
    catalog = writer.catalog
    removed = None if name.startswith("node.") else _removed_edges(reader)
    if name == WEIGHT and catalog.aliases:
        _detach_aliases(writer, reader, scratch, removed)
    catalog.aliases.pop(name, None)
    if name in catalog.columns:
        writer.drop(catalog.columns[name].array)
    catalog.columns[name] = ColumnBuilder(writer, scratch, name).store(type, values, removed)
    if len(catalog.columns) > MAX_COLUMNS:
        raise InputError(f"a database holds at most {MAX_COLUMNS:,} columns")
    writer.changes.replaced.add(name)
    if name == WEIGHT:
        _write_arcs(writer, reader, scratch, as_arc_weights(values), progress)


def _removed_edges(reader: Reader) -> NDArray[np.intp] | None:
    if reader.catalog.edges == reader.catalog.edge_rows:
        return None
    return np.concatenate(
        [rows.start + np.flatnonzero(~live) for rows, live in blocks(reader, False)]
    )


def _detach_aliases(
    writer: Writer, reader: Reader, scratch: Scratch, removed: NDArray[np.intp] | None
) -> None:
    """A column that was picked as the weight keeps its values when the weight changes."""
    catalog, type = writer.catalog, writer.catalog.columns[WEIGHT].type
    old = scratch.in_order(catalog.edge_rows, np.float64 if type == "float" else np.int64)
    for rows in row_slices(reader, of_nodes=False):
        old[rows] = read_values(reader, WEIGHT, rows)[0]
    for alias in catalog.aliases:
        catalog.columns[alias] = ColumnBuilder(writer, scratch, alias).store(type, old, removed)
    catalog.aliases.clear()


def _write_arcs(
    writer: Writer,
    reader: Reader,
    scratch: Scratch,
    weights: NDArray[np.float64],
    progress: Progress,
) -> None:
    ends = scratch.in_order(2 * len(weights), np.uint32)
    for rows in row_slices(reader, of_nodes=False):
        ends.reshape(-1, 2)[rows] = read_ends(reader, rows)
    for prefix in (OUTGOING, INCOMING) if writer.catalog.directed else (OUTGOING,):
        with ArcSorter(writer, scratch, prefix, ends, weights) as lists:
            lists.write(progress)
