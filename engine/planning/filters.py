"""From the keywords that every query takes to a view of the stored graph."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Any, TypedDict

from wgsdb.arguments import did_you_mean
from wgsdb.storage.containers.sorting import key_of_float
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import EDGE_KIND, ORDERED_TYPES, WEIGHT, Catalog
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.filters import EVERYTHING, HIGHEST, LOWEST, Filter
from wgsdb.storage.graph.values import to_microseconds
from wgsdb.storage.graph.view import Graph

Bound = float | str | date | None
Kinds = str | Iterable[str] | None


class Filters(TypedDict, total=False):
    """Which edges a query may use, and what they cost.

    `low`, `high`, `on`: a closed range on a column (`"weight"`, `"node.cost"`, ...).
    `kinds`: only edges of these kinds. `weight`: the column that is added up.
    `directed=False`: ignore direction.
    """

    low: Bound
    high: Bound
    on: str
    kinds: Kinds
    weight: str
    directed: bool | None


_KEYWORDS = frozenset(Filters.__annotations__)


def view(
    reader: Reader,
    filters: Filters,
    *,
    undirected: bool = False,
    edge_share: float = 1,
    node_share: float = 0,
) -> Graph:
    """The graph as `filters` show it. With `edge_share=0` no edge column is added up."""
    if not (filters or undirected or node_share) and edge_share == 1:
        return reader.view(_plain_view)
    if not _KEYWORDS.issuperset(filters):
        unknown = min(filters.keys() - _KEYWORDS)
        raise TypeError(f"unexpected keyword {unknown!r}{did_you_mean(unknown, _KEYWORDS)}")
    get: Callable[..., Any] = filters.get
    weight = cost_column(reader.catalog, get("weight", "weight")) if edge_share else None
    admitted = make_filter(reader, get("low"), get("high"), get("on", "weight"), get("kinds"))
    directed = not undirected and get("directed") in (None, True)
    return Graph(reader, admitted, weight, directed, edge_share, node_share)


def _plain_view(reader: Reader) -> Graph:
    return Graph(reader, weight=cost_column(reader.catalog, "weight"))


def make_filter(reader: Reader, low: Bound, high: Bound, on: str, kinds: Kinds) -> Filter:
    catalog = reader.catalog
    column = WEIGHT if on == "weight" else ordered_column(catalog, on)
    codes = None if kinds is None else kind_codes(reader, EDGE_KIND, kinds)
    if low is None and high is None:
        return EVERYTHING if codes is None else Filter(kinds=codes)
    type = catalog.columns[column].type
    least = None if low is None else bound_value(type, "low", low)
    most = None if high is None else bound_value(type, "high", high)
    if least is not None and most is not None and least > most:
        raise QueryError(f"low ({low}) is above high ({high})")
    low_key = LOWEST if least is None else bound_key(type, least, upward=True)
    high_key = HIGHEST if most is None else bound_key(type, most, upward=False)
    if low_key > HIGHEST or high_key < LOWEST:
        return Filter(column, HIGHEST, LOWEST, codes)
    return Filter(column, max(low_key, LOWEST), min(high_key, HIGHEST), codes)


def public_name(column: str) -> str:
    return column.removeprefix("edge.")


def stored_column(catalog: Catalog, name: str) -> str:
    """The stored column that users call `name`: an edge's, or with `node.` a node's."""
    for column in (f"edge.{name}", str(name)):
        if column in catalog.columns or column in catalog.aliases:
            return catalog.aliases.get(column, column)
    known = [public_name(column) for column in (*catalog.columns, *catalog.aliases)]
    hint = did_you_mean(name, known) or f"; the columns are {', '.join(known)}"
    raise NotFound(f"no column {name!r}{hint}")


def ordered_column(catalog: Catalog, name: str) -> str:
    column = stored_column(catalog, name)
    if catalog.columns[column].type not in ORDERED_TYPES:
        raise QueryError(f"column {name!r} holds neither numbers nor times")
    return column


def cost_column(catalog: Catalog, name: str) -> str:
    column = ordered_column(catalog, name)
    if not column.startswith("edge."):
        raise QueryError(f"{name!r} is a column of nodes; a cost must be a column of edges")
    if catalog.columns[column].type == "time":
        raise QueryError(f"column {name!r} holds times, which cannot be added up")
    return column


def kind_codes(reader: Reader, column: str, kinds: str | Iterable[str]) -> frozenset[int]:
    """The codes of kinds in `column`. A kind that nothing has matches nothing."""
    names = reader.view(Column, column).names if column in reader.catalog.columns else None
    if isinstance(kinds, str) or not isinstance(kinds, Iterable):
        kinds = [kinds]
    return frozenset() if names is None else frozenset(map(names.find, kinds)) - {-1}


def bound_value(type: str, name: str, bound: Any) -> float:
    """A bound as an exact number: microseconds for a time column."""
    if type == "time":
        if getattr(getattr(bound, "dtype", None), "kind", "") == "M":
            bound = bound.astype("datetime64[us]").item()
        try:
            moment = bound if isinstance(bound, date) else datetime.fromisoformat(bound)
            return int(to_microseconds(moment))  # `int` refuses pandas' NaT.
        except (TypeError, ValueError):
            raise QueryError(f"{name} must be an ISO 8601 date or time, got {bound!r}") from None
    try:
        if isinstance(bound, str):
            number = int(bound) if bound.strip().lstrip("+-").isdecimal() else float(bound)
        elif isinstance(bound, float) or not hasattr(bound, "__index__"):
            number = float(bound)
        else:
            return operator.index(bound)
    except (TypeError, ValueError):
        raise QueryError(f"{name} must be a number, got {bound!r}") from None
    if number != number:
        raise QueryError(f"{name} must be a number, got NaN")
    return number


def bound_key(type: str, value: float, upward: bool) -> int:
    """The key of the nearest value of the column's type, at or above (or below) `value`."""
    if type != "float":
        if isinstance(value, int):
            return value
        value = min(max(value, -1e19), 1e19)
        return math.ceil(value) if upward else math.floor(value)
    if isinstance(value, float):
        return key_of_float(value)
    nearest = float(min(max(value, -sys.float_info.max), sys.float_info.max))
    return key_of_float(nearest) + (nearest < value if upward else -(nearest > value))
