"""Rows from a CSV file with a header, or from Python iterables."""

import os
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from pyarrow import csv

from wgsdb.storage.bulk.builder import GraphBuilder


def add_nodes(builder: GraphBuilder, nodes: Any) -> None:
    for columns in _batches(nodes, ("id",)):
        if "text" not in columns:
            texts = [
                v for k, v in columns.items() if k not in ("id", "kind") and v.type == "string"
            ]
            if texts:
                rows = zip(*(text.to_pylist() for text in texts), strict=True)
                columns["text"] = pa.array(" ".join(filter(None, row)) for row in rows)
        builder.add_nodes(columns.pop("id"), columns)


def add_edges(builder: GraphBuilder, edges: Any, weight: str | None) -> None:
    for columns in _batches(edges, ("source", "target", "weight")):
        if weight is not None:
            columns["weight"] = columns[weight]
        builder.add_edges(columns.pop("source"), columns.pop("target"), columns)


def _batches(source: Any, names: tuple[str, ...]) -> Iterator[dict[str, pa.Array]]:
    ids = dict.fromkeys(names[:2], pa.string())
    if isinstance(source, str | os.PathLike):
        source = csv.read_csv(source, convert_options=csv.ConvertOptions(column_types=ids))
    elif not isinstance(source, pa.Table):
        rows = []
        for row in source:
            *values, attrs = row if isinstance(row[-1], dict) else (*row, {})
            rows.append(dict(zip(names, values, strict=False)) | attrs)
        keys = dict.fromkeys(key for row in rows for key in row)
        source = pa.table(
            {key: [str(row[key]) if key in ids else row.get(key) for row in rows] for key in keys}
        )
    for batch in source.to_batches():
        yield dict(zip(batch.schema.names, batch.columns, strict=True))
