"""Deriving columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wgsdb.handle import Handle
from wgsdb.planning.names import public_name, stored_column
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, KINDS, TEXT, WEIGHT
from wgsdb.storage.progress import Progress, silent

_NOT_NUMBERS = (*KINDS, TEXT, "node.id", "edge.source", "edge.target")


class Deriving(Handle):
    def derive(
        self,
        name: str,
        transform: str | Sequence[str],
        on: str | None = None,
        *,
        replace: bool = False,
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Store a column `name`, of edges or with `node.` of nodes, made from the column `on`.

        `on` is the weight, or for nodes the cost, unless given. `transform` is one of these, or
        several, to apply in turn:

        - `"probability"`: -ln p, so that the cheapest answer is the most probable.
        - `"degree"`: log2(1 + degree) of a node, or its mean over an edge's ends, whatever `on` is.
        - `"scale"`: the value divided by the largest, which puts costs between 0 and 1.

        An existing column, such as `weight` or `node.cost`, is changed only if `replace`.
        Returns the `column`, and its `low` and `high` values.
        """
        from wgsdb.io.transforms import derive_column, transform_names

        transforms = transform_names(transform)
        if not isinstance(name, str) or not name.isprintable() or name in ("", "node.", "edge."):
            raise InputError(f"{name!r:.80} cannot name a column")
        column = name if name.startswith(("node.", "edge.")) else f"edge.{name}"
        if column in _NOT_NUMBERS:
            raise InputError(f"{name} cannot hold numbers")
        with self._write() as writer:
            catalog, of_nodes = writer.catalog, column.startswith("node.")
            source = stored_column(catalog, on or (COST if of_nodes else WEIGHT))
            if source.startswith("node.") != of_nodes:
                raise InputError(
                    f"{name!r} and {on!r} must both be of edges, or both start with node."
                )
            if not replace and (column in catalog.columns or column in catalog.aliases):
                raise InputError(f"there is a column {name!r}; --replace (replace=True) changes it")
            derive_column(writer, writer.reader, column, source, transforms, progress or silent)
            info = catalog.columns[column]
        return {"column": public_name(column), "low": info.low, "high": info.high}
