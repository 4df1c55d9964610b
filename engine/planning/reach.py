"""Choosing how to answer reachability: by an index, by search, or by both."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from wgsdb.arguments import check_choice
from wgsdb.indexes import KINDS, open_index
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.indexes import index_for, missing_index
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.filters import EVERYTHING, HIGHEST, LOWEST, Filter
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    from wgsdb.query.reach.index import ReachIndex
    from wgsdb.query.reach.method import ReachMethod

# Each method that needs an index, and the kind of that index.
INDEXES = {method: name for name, kind in KINDS.items() for method in kind.reach_methods}
SEARCHES = ("bfs", "dfs", "bidirectional")
METHODS = ("auto", *INDEXES, *SEARCHES)

# Whether a query has a lower bound, and whether it has an upper one.
Sides = tuple[bool, bool]


def key_range(admitted: Filter) -> tuple[int, int]:
    """The keys that a method is asked about. With no range they include that of "no value"."""
    return admitted.low - (admitted.on is None), admitted.high


def sides_of(admitted: Filter) -> Sides:
    return admitted.low > LOWEST, admitted.high < HIGHEST


def plan(
    reader: Reader,
    method: str,
    column: str,
    sides: Sides,
    others: Filters,
    max_hops: int | None = None,
) -> ReachMethod:
    """What answers ranges on a stored column, under the `others` filters. It is recorded as run.

    An index is of all edges, either way. Under any further limit its "no" still holds, and its
    "yes" is confirmed by search. So is a "yes" that a pending removal could have changed.
    """
    check_choice("method", method, METHODS)
    by_kind = others.get("kinds") is not None
    if by_kind and method not in ("auto", *SEARCHES):
        raise QueryError(f"{method} is an index of all edges, so it cannot serve kinds")
    index = None if by_kind or method in SEARCHES else use_index(reader, method, column, sides)
    graph = unbounded_view(reader, others)
    is_whole = not graph.directed and graph.filter == EVERYTHING and max_hops is None
    if index is not None and is_whole and index.is_exact:
        return index
    from wgsdb.query.reach.walk import Walker

    if method not in SEARCHES:
        method = "bidirectional"
    elif method == "dfs" and max_hops is not None:  # Depth first finds no path of fewest edges.
        method = "bfs"
    if index is None:  # Behind an index the search may not be needed, and records itself.
        reader.ran(method)
    return Walker(graph, column, method, index, max_hops, is_whole and index is not None)


def unbounded_view(reader: Reader, others: Filters) -> Graph:
    """The view, with no costs, of every filter but the range."""
    if others.keys() == {"kinds", "directed"} and all(v is None for v in others.values()):
        return reader.view(Graph, EVERYTHING, None)
    return view(reader, others, edge_share=0)


def use_index(reader: Reader, method: str, column: str, sides: Sides) -> ReachMethod | None:
    """The index of `method`, or for `auto` the best that fits, recorded as having run."""
    if method == "auto" and not reader.catalog.indexes:
        return None
    index = reader.view(_open_index, method, column, sides)
    if index is not None:
        reader.ran(index.method)
    return index


def ruled_out(graph: Graph, source: int, target: int) -> bool:
    """Whether an index shows that no path within this view's range can join two nodes."""
    admitted = graph.filter
    if admitted.on is None:
        return False
    index = use_index(graph.reader, "auto", admitted.on, sides_of(admitted))
    return index is not None and not index.reaches(source, target, *key_range(admitted))


def _open_index(reader: Reader, method: str, column: str, sides: Sides) -> ReachMethod | None:
    # Which sides are bounded decides what fits, so any bounds will do.
    admitted = Filter(column, 0 if sides[0] else LOWEST, 0 if sides[1] else HIGHEST)
    graph = Graph(reader, admitted, None, directed=False)
    for name in dict.fromkeys(INDEXES.values()) if method == "auto" else [INDEXES[method]]:
        if (info := index_for(graph, name)) is not None:
            chosen = name if method == "auto" else method
            lookup = cast("ReachIndex", open_index(info)).lookup(reader, chosen)
            lookup.method = chosen
            return lookup
    if method != "auto":
        raise missing_index(reader.catalog, INDEXES[method], column)
    return None
