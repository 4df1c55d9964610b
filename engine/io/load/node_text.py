"""The searchable text of nodes, where a load joins it from other columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from wgsdb.io.load.infer.arrays import as_text
from wgsdb.storage.file.catalog import TEXT, TEXT_COLUMNS
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column


def joined(parts: list[pa.Array]) -> pa.Array:
    """Values joined by spaces, row by row, leaving out nulls."""
    text, *others = (as_text(part).cast(pa.large_string()) for part in parts)
    for part in others:
        both = pc.binary_join_element_wise(text, part, pa.scalar(" ", pa.large_string()))
        text = pc.coalesce(both, text, part)
    return text


def with_stored(stored: Reader, nodes: Iterable[int], parts: Mapping[str, pa.Array]) -> pa.Array:
    """Likewise for nodes that may be stored already, given `parts` by the names of their columns.

    Such a node keeps the parts that it is not given anew, or all of a text that was set directly.
    """
    texts, catalog = joined(list(parts.values())), stored.catalog
    if TEXT not in catalog.columns:
        return texts
    old_text, merged = stored.view(Column, TEXT), texts.to_pylist()
    columns = {name: stored.view(Column, name) for name in catalog.meta.get(TEXT_COLUMNS, ())}
    given = {f"node.{name}": array.to_pylist() for name, array in parts.items()}
    for row, node in enumerate(nodes):
        if node < catalog.node_rows and (text := old_text.value(node)):
            old = {name: column.value(node) for name, column in columns.items()}
            new = {name: values[row] for name, values in given.items() if values[row] is not None}
            merged[row] = _line(old | new) if text == _line(old) else text
    return pa.array(merged, pa.large_string())


def _line(values: Mapping[str, Any]) -> str:
    return " ".join(str(value) for value in values.values() if value not in (None, ""))
