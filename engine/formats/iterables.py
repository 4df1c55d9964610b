"""Python iterables: edges as `(source, target[, weight][, attrs])`, nodes as `id` or
`(id, attrs)`, and either as dicts that name their columns."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

from wgsdb.formats.load import Load, shown
from wgsdb.formats.rows import Rows
from wgsdb.storage.errors import InputError


def read(given: Iterable[Any], load: Load) -> None:
    if isinstance(given, Mapping):
        if load.role == "edges" or not all(isinstance(v, Mapping) for v in given.values()):
            raise InputError(f"{load.role} cannot be this dict; pass rows or a table")
        given = given.items()
    items = iter(given)
    first = list(itertools.islice(items, 1))
    records = bool(first) and isinstance(first[0], Mapping)
    add = _add_record if records else _add_edge if load.role == "edges" else _add_node
    with Rows(load, load.role, load.role, "row", keyed=not records) as rows:
        for place, item in enumerate(itertools.chain(first, items), 1):
            add(rows, place, item)
            if rows.is_full:
                break


def _add_record(rows: Rows, place: int, item: Any) -> None:
    if isinstance(item, Mapping):
        rows.record(place, dict(item))
    else:
        rows.reject(place, f"{shown(item)} is not a dict, as the first row is")


def _add_edge(rows: Rows, place: int, item: Any) -> None:
    is_row = type(item) is tuple or (
        isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping)
    )
    values = tuple(item) if is_row else ()
    attrs: Mapping[Any, Any] = {}
    if len(values) > 2 and hasattr(values[-1], "keys"):
        values, attrs = values[:-1], values[-1]
    if len(values) == 2:
        rows.edge(place, values[0], values[1], attrs)
    elif len(values) == 3:
        rows.edge(place, values[0], values[1], {**attrs, "weight": values[2]})
    else:
        rows.reject(place, f"{shown(item)} is not (source, target[, weight][, attrs])")


def _add_node(rows: Rows, place: int, item: Any) -> None:
    if not isinstance(item, tuple | list):
        rows.node(place, item)
    elif len(item) == 1 or (len(item) == 2 and isinstance(item[1], Mapping)):
        rows.node(place, *item)
    else:
        rows.reject(place, f"{shown(item)} is not an id or (id, attrs)")
