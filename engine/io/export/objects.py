"""The whole graph in memory, as NetworkX, pandas, NumPy or SciPy holds it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.arguments import is_on, warn
from wgsdb.extras import require
from wgsdb.io.export.arrow_batches import Field, OutputTable, python_values
from wgsdb.io.export.stored_tables import GraphTable, spell_ids
from wgsdb.records import Id
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import COST, WEIGHT
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.numpy_rows import blocks, read_ends, read_values

MERGES = {"min": np.minimum, "max": np.maximum, "sum": np.add}


def to_networkx(reader: Reader, multigraph: bool | None) -> Any:
    nx, catalog = require("networkx"), reader.catalog
    if not is_on("multigraph", multigraph) and _has_parallel_edges(reader):
        if multigraph is not None:
            raise QueryError("the graph has parallel edges, which only a multigraph can hold")
        multigraph = True
    graph = getattr(nx, "Multi" * bool(multigraph) + "Di" * catalog.directed + "Graph")()
    has_costs = catalog.size(catalog.columns[COST].array)
    for (id,), attrs in GraphTable(reader, "nodes").records():
        if not has_costs:
            del attrs["cost"]
        graph.add_nodes_from([(id, attrs)])
    # To NetworkX an edge without the key weighs 1, and one that has None cannot be used.
    graph.add_edges_from(
        (*ends, *[id] * bool(multigraph), {"weight": None} | attrs)
        for (id, *ends), attrs in GraphTable(reader, "edges", edge_ids=True).records()
    )
    if catalog.columns[WEIGHT].gaps and any(w is None for *_, w in graph.edges(data="weight")):
        warn(
            "some edges have no weight, and so have weight=None, which most of NetworkX's "
            "functions refuse; remove those edges, or give them a weight"
        )
    return graph


def to_pandas(table: OutputTable) -> Any:
    pandas, whole = require("pandas"), table.whole()
    nullable = {pa.int64(): pandas.Int64Dtype(), pa.bool_(): pandas.BooleanDtype()}
    columns = {}
    for field, chunks in zip(table.fields, whole.columns, strict=True):
        if _holds_objects(field):
            columns[field.name] = pandas.Series(_objects(field, chunks), dtype=object)
        else:
            series = chunks.to_pandas(types_mapper=nullable.get if chunks.null_count else None)
            columns[field.name] = series
    return pandas.DataFrame(columns)


def to_numpy(table: OutputTable) -> NDArray[Any]:
    whole, columns = table.whole(), {}
    for field, chunks in zip(table.fields, whole.columns, strict=True):
        inexact = field.type in ("int", "bool") and chunks.null_count
        plain = not inexact and not _holds_objects(field)
        columns[field.name] = chunks.to_numpy() if plain else _objects(field, chunks)
    records = np.empty(len(whole), [(name, values.dtype) for name, values in columns.items()])
    for name, values in columns.items():
        records[name] = values
    return records


def to_scipy(reader: Reader, weight: str, merge: str) -> tuple[Any, list[Id]]:
    sparse = require("scipy.sparse")
    ids, places = _sorted_ids(reader)
    pairs, values = [np.zeros((0, 2), np.uint32)], [read_values(reader, weight, slice(0, 0))[0]]
    for rows, live in blocks(reader, of_nodes=False):
        weights, given = read_values(reader, weight, rows)
        pairs.append(places[read_ends(reader, rows)[live & given]])
        values.append(weights[live & given])
    keys = _pair_keys(reader, np.concatenate(pairs))
    order = np.argsort(keys, kind="stable")
    keys, starts = np.unique(keys[order], return_index=True)
    weights = np.concatenate(values)[order]
    with np.errstate(over="ignore"):
        data = MERGES[merge].reduceat(weights, starts)
        if merge == "sum" and _overflowed(data, np.add.reduceat(weights.astype(float), starts)):
            raise QueryError("the weights of some parallel edges are too large to sum")
    row, column = keys >> 32, keys & 0xFFFFFFFF
    if not reader.catalog.directed:
        off = row != column
        row, column = np.append(row, column[off]), np.append(column, row[off])
        data = np.append(data, data[off])
    # SciPy's graph routines take 32-bit indices.
    cells = row.astype(np.int32), column.astype(np.int32)
    return sparse.csr_array((data, cells), shape=(len(ids), len(ids))), ids


def _overflowed(sums: NDArray[Any], as_floats: NDArray[np.float64]) -> bool:
    """A sum of integers that has wrapped round is off by a multiple of 2^64."""
    return not np.isfinite(as_floats).all() or bool((abs(as_floats - sums) > 2.0**63).any())


def _holds_objects(field: Field) -> bool:
    return field.type == "any" or (field.attribute is None and field.type == "text")


def _objects(field: Field, chunks: pa.ChunkedArray) -> NDArray[Any]:
    values = (value for chunk in chunks.chunks for value in python_values(field, chunk))
    return np.fromiter(values, object, len(chunks))


def _sorted_ids(reader: Reader) -> tuple[list[Id], NDArray[np.uint32]]:
    """Integers before text, and the place among them of each node number."""
    numbers: dict[Id, int] = {}
    for rows, live in blocks(reader, of_nodes=True):
        if len(nodes := np.arange(rows.start, rows.stop, dtype=np.uint32)[live]):
            spelled = python_values(Field("id", "text"), spell_ids(reader, nodes))
            numbers.update(zip(spelled, nodes.tolist(), strict=True))
    ids = sorted(numbers, key=lambda id: (isinstance(id, str), id))
    places = np.zeros(reader.catalog.node_rows, np.uint32)
    places[[numbers[id] for id in ids]] = np.arange(len(ids))
    return ids, places


def _pair_keys(reader: Reader, ends: NDArray[np.uint32]) -> NDArray[np.int64]:
    """One number for each pair of ends, the same for parallel edges."""
    ordered = ends if reader.catalog.directed else np.sort(ends, axis=1)
    return ordered[:, 0].astype(np.int64) << 32 | ordered[:, 1]


def _has_parallel_edges(reader: Reader) -> bool:
    parts = [_pair_keys(reader, read_ends(reader, r)[live]) for r, live in blocks(reader, False)]
    return bool(parts) and len(np.unique(np.concatenate(parts))) < reader.catalog.edges
