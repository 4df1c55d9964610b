"""Choosing how to answer reachability: by an index, by search, or by both."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from wgsdb.arguments import check_choice
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.indexes import KINDS, find_index
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.filters import EVERYTHING, HIGHEST, LOWEST, Filter
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    from wgsdb.query.reach.method import Probe

INDEXES = ("span", "balanced", "edge", "mst")  # In the order that `auto` prefers them.
SEARCHES = ("bfs", "dfs", "bidirectional")
METHODS = ("auto", *INDEXES, "external-mst", *SEARCHES)

# Whether a query has a lower bound, and whether it has an upper one.
Sides = tuple[bool, bool]


def key_range(admitted: Filter) -> tuple[int, int]:
    """The keys that a probe is asked about. With no range they include that of "no value"."""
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
) -> Probe:
    """What answers ranges on a stored column, under the `others` filters. It is recorded as run.

    An index is of all edges, either way. Under any further limit its "no" still holds, and its
    "yes" is confirmed by search.
    """
    check_choice("method", method, METHODS)
    by_kind = others.get("kinds") is not None
    if by_kind and method not in ("auto", *SEARCHES):
        raise QueryError(f"{method} is an index of all edges, so it cannot serve kinds")
    index = None if by_kind or method in SEARCHES else use_index(reader, method, column, sides)
    graph = unbounded_view(reader, others)
    is_whole = not graph.directed and graph.filter == EVERYTHING and max_hops is None
    if index is not None and is_whole:
        return index
    from wgsdb.query.reach.walk import Walker

    if method not in SEARCHES:
        method = "bidirectional"
    elif method == "dfs" and max_hops is not None:  # Depth first finds no path of fewest edges.
        method = "bfs"
    if index is None:  # Behind an index the search may not be needed, and records itself.
        reader.ran(method)
    return Walker(graph, column, method, index, max_hops)


def unbounded_view(reader: Reader, others: Filters) -> Graph:
    """The view, with no costs, of every filter but the range."""
    if others == {"kinds": None, "directed": None}:
        return reader.view(Graph, EVERYTHING, None)
    return view(reader, others, edge_share=0)


def use_index(reader: Reader, method: str, column: str, sides: Sides) -> Probe | None:
    """The index of `method`, or for `auto` the best that fits, recorded as having run."""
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


def _open_index(reader: Reader, method: str, column: str, sides: Sides) -> Probe | None:
    def fits(index: IndexInfo) -> bool:
        bounds = index.options.get("bounds")
        return not (bounds == "high" and sides[0]) and not (bounds == "low" and sides[1])

    for name in INDEXES if method == "auto" else [method.removeprefix("external-")]:
        index = find_index(reader.catalog, name, column, method != "auto", fits)
        if index is not None:
            options = {"external": True} if method == "external-mst" else {}
            probe: Probe = import_module(KINDS[name].module).Index(reader, index, **options)
            probe.method = method if options else name
            return probe
    return None
