"""Storing a whole column: derived from the others, or given by id."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from wgsdb.arguments import warn
from wgsdb.handle import Handle
from wgsdb.planning.filters import Params
from wgsdb.planning.names import public_name, stored_column
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, WEIGHT, Catalog
from wgsdb.storage.progress import Progress, silent

_IDS = ("node.id", "edge.source", "edge.target")


class Columns(Handle):
    def derive(
        self,
        name: str,
        transform: str | Sequence[str] | None = None,
        on: str | None = None,
        *,
        expression: str | None = None,
        params: Params = None,
        replace: bool = False,
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Store a column `name`, of edges or with `node.` of nodes, from an expression.

        In the expression's place may stand one of these transforms of the column `on` (the
        weight, or for nodes the cost), or several, to apply in turn. `expression=` never means one.

        - `"probability"`: -ln p, so that the cheapest answer is the most probable.
        - `"degree"`: log2(1 + degree) of a node, or its mean over an edge's ends, whatever `on` is.
        - `"scale"`: the value divided by the largest, which puts costs between 0 and 1.

        An existing column, such as `weight` or `node.cost`, is changed only if `replace`.
        Returns the `column`, and its `low` and `high` values.
        """
        from wgsdb.io.computed import store_expression
        from wgsdb.io.transforms import derive_column, is_transform, transform_names

        if (transform is None) == (expression is None):
            raise InputError("derive takes one expression, or one list of transforms")
        if isinstance(transform, str) and on is None and not is_transform(transform):
            transform, expression = None, transform
        if transform is None and on is not None:
            raise InputError("`on` goes with a transform; an expression names its own columns")
        transforms = None if transform is None else transform_names(transform)
        column = _column(name)
        with self._write() as writer:
            catalog, of_nodes = writer.catalog, column.startswith("node.")
            source = stored_column(catalog, on or (COST if of_nodes else WEIGHT))
            if source.startswith("node.") != of_nodes:
                raise InputError(
                    f"{name!r} and {on!r} must both be of edges, or both start with node."
                )
            if not replace and (column in catalog.columns or column in catalog.aliases):
                raise InputError(f"there is a column {name!r}; --replace (replace=True) changes it")
            if column in catalog.aliases or column in catalog.aliases.values():
                second = ", ".join(map(public_name, catalog.aliases))
                warn(
                    f"{second} was a second name of the weight; only {public_name(column)} changes"
                )
            if transforms is None:
                store_expression(writer, column, str(expression), params, progress or silent)
            else:
                derive_column(writer, writer.reader, column, source, transforms, progress or silent)
        return _described(catalog, column)

    def set_column(
        self,
        name: str,
        values: Mapping[Any, Any],
        *,
        replace: bool = False,
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Store a column of edges, or with `node.` of nodes, from a mapping or Series by id.

        Other rows keep the values that they have, unless `replace`. Returns what `derive` does.
        """
        from wgsdb.io.computed import store_values

        if not hasattr(values, "items"):
            raise InputError(f"values must be a mapping or a Series by id, got {values!r:.80}")
        column = _column(name)
        with self._write() as writer:
            store_values(writer, column, values.items(), replace, progress or silent)
        return _described(writer.catalog, column)


def _column(name: str) -> str:
    if not isinstance(name, str) or not name.isprintable() or name in ("", "node.", "edge."):
        raise InputError(f"{name!r:.80} cannot name a column")
    column = name if name.startswith(("node.", "edge.")) else f"edge.{name}"
    if column in _IDS:
        raise InputError(f"{name} holds ids, and cannot hold numbers or anything else")
    return column


def _described(catalog: Catalog, column: str) -> dict[str, Any]:
    info = catalog.columns.get(catalog.aliases.get(column, column))
    low, high = (info.low, info.high) if info and info.type in ("int", "float") else (None, None)
    return {"column": public_name(column), "low": low, "high": high}
