"""Typed tables: pandas, and Arrow or anything else that offers an Arrow stream."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from wgsdb.io.load.infer.arrays import Refuse, from_numpy, from_values, storable
from wgsdb.io.load.infer.headers import distinct, usual
from wgsdb.io.load.job import Load
from wgsdb.io.load.table import Table
from wgsdb.storage.errors import InputError

BATCH_ROWS = 1 << 17


def read(given: Any, load: Load) -> None:
    if load.format == "pandas":
        given = _with_index(given, load)
        names = [name if isinstance(name, str) else "" for name in given.columns]
        add_batches(load, load.role, names, _pandas_batches(given), len(given))
        return
    try:
        stream = pa.RecordBatchReader.from_stream(given)
    except pa.ArrowException as error:
        raise InputError(f"{load.role} is not a table: {error}") from None
    add_batches(load, load.role, stream.schema.names, arrow_batches(stream))


def _with_index(frame: Any, load: Load) -> Any:
    """A DataFrame with its index as columns, if that is named or holds the ids of nodes."""
    index, names = frame.index, [str(name) for name in frame.columns]
    if load.role == "edges" and len(names) > 1 and index.equals(frame.columns):
        problem = "the table has the same labels on its rows and columns, like an adjacency matrix"
        how = "load a matrix as `frame.stack().loc[lambda weight: weight != 0].reset_index()`"
        if len(names) > 3 or index.dtype.kind != "i":
            raise InputError(f"{problem}; {how}")
        load.note(f"{problem}, but was read as a list of edges; {how}")
    if any(index.names):
        return frame if set(index.names) & set(frame.columns) else frame.reset_index()
    has_ids = load.options.id is not None or usual("id", set(names) - {"name"}) is not None
    if load.role == "nodes" and not has_ids and index.dtype.kind == "O" and index.nlevels == 1:
        return frame.reset_index(names="id")
    return frame


def arrow_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[list[pa.Array]]:
    for batch in batches:
        for start in range(0, len(batch), BATCH_ROWS):
            yield batch.slice(start, BATCH_ROWS).columns


def add_batches(
    load: Load,
    name: str,
    names: Sequence[str],
    batches: Iterable[Sequence[Any]],
    total: int | None = None,
) -> None:
    """Add a table whose batches hold an Arrow or NumPy array, or a pandas series, for each name."""
    given = getattr(load.options, "columns" if load.role == "edges" else "node_columns")
    if given is None and not any(names) and load.options.source is None is load.options.id:
        given = ["source", "target"] if load.role == "edges" else ["id"]
    given = given.split(",") if isinstance(given, str) else list(given or ())
    names, done = distinct([*given, *names[len(given) :]][: len(names)]), 0
    refused: dict[int, tuple[str, str]] = {}

    def refuse(column: str, position: int, problem: str) -> None:
        refused.setdefault(position, (column, problem))

    with Table(load, load.role, name, "row") as table:
        for batch in batches:
            refused.clear()
            columns = {
                column: _stored(values, functools.partial(refuse, column))
                for column, values in zip(names, batch, strict=True)
            }
            size = len(batch[0]) if batch else 0
            table.add(columns, range(done + 1, done + size + 1), refused)
            done += size
            load.progress(f"reading {load.role}", done, total)
            if table.is_full:
                break


def _pandas_batches(frame: Any) -> Iterator[list[Any]]:
    for start in range(0, len(frame), BATCH_ROWS):
        yield [series for _, series in frame.iloc[start : start + BATCH_ROWS].items()]


def _stored(values: Any, refuse: Refuse) -> pa.Array:
    if isinstance(values, pa.Array):
        return storable(values, refuse)
    if isinstance(values, np.ndarray):
        if values.dtype.kind in "iuf" and values.ndim == 1 and values.itemsize <= 8:
            return storable(from_numpy(values.astype(values.dtype.newbyteorder("="))), refuse)
        return from_values(list(values), refuse)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind == "f":
        return storable(pa.array(values.to_numpy()), refuse)  # NaN stays NaN, as in a file.
    try:
        array = None if values.dtype == object else pa.array(values)
    except (pa.ArrowException, TypeError):
        array = None
    if array is None:
        return from_values(values.astype(object).where(values.notna(), None).tolist(), refuse)
    return storable(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array, refuse)
