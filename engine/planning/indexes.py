"""The kinds of index, and finding one that a query may use."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from wgsdb.planning.names import public_name
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import WEIGHT, Catalog, IndexInfo
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.filters import EVERYTHING
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    from wgsdb.query.paths.hubs.labels import Labels


class IndexKind(NamedTuple):
    """`module` has `build(writer, index, progress, **options)`, and is imported on first use.

    `build` reads the graph through `writer.reader`, writes arrays under `index.prefix`, and
    may add to `index.meta` and `index.columns`. Indexes of one kind on one column can exist
    side by side if they differ in one of the `distinct` options.
    """

    module: str
    distinct: tuple[str, ...] = ()


KINDS: dict[str, IndexKind] = {
    "span": IndexKind("wgsdb.query.reach.span.index"),
    "balanced": IndexKind("wgsdb.query.reach.paper.balanced", ("bounds",)),
    "edge": IndexKind("wgsdb.query.reach.paper.edge", ("bounds",)),
    "mst": IndexKind("wgsdb.query.reach.paper.mst", ("bounds",)),
    "blinks": IndexKind("wgsdb.query.trees.baselines.block_index"),
    "hubs": IndexKind("wgsdb.query.paths.hubs.index", ("objective", "balance", "directed")),
}


def find_index(
    catalog: Catalog,
    name: str,
    on: str,
    required: bool = False,
    fits: Callable[[IndexInfo], bool] | None = None,
) -> IndexInfo | None:
    """The fresh index `name` on a stored column. If `required`, say how to get a missing one."""
    for index in catalog.indexes:
        if (index.name, index.on) == (name, on) and not index.stale and (not fits or fits(index)):
            return index
    if required:
        raise _missing(catalog, name, on)
    return None


def covers(graph: Graph, name: str, required: bool = False) -> bool:
    """Whether an index of the distances along all edges, by a stored column, can fit a view."""
    if graph.filter == EVERYTHING and not isinstance(graph.weight, Cost):
        return True
    if required:
        raise QueryError(
            f"the {name} index covers the whole graph, so it cannot serve a filter or an "
            "expression as the weight; use another method"
        )
    return False


def find_labels(graph: Graph, required: bool = False) -> Labels | None:
    """The 2-hop labels that give the distances of this very view, if fresh ones exist."""
    if not covers(graph, "hubs", required):
        return None
    reader = graph.reader
    key = "labels", graph.weight, graph.directed, graph.reverse, graph.edge_share, graph.node_share
    if key not in reader.cache:
        reader.cache[key] = _open_labels(graph)
    labels: Labels | None = reader.cache[key]
    if labels is None and required:
        ignoring = reader.catalog.directed and not graph.directed
        raise _missing(reader.catalog, "hubs", str(graph.weight or WEIGHT), ignoring)
    return labels


def _open_labels(graph: Graph) -> Labels | None:
    for index in graph.reader.catalog.indexes:
        if index.name != "hubs" or index.stale or index.options["directed"] != graph.directed:
            continue
        share = index.meta["node_share"]
        same_costs = (graph.edge_share, graph.node_share) == (1 - share, share)
        if same_costs and (share == 1 or graph.weight == index.on):
            from wgsdb.query.paths.hubs.labels import Labels

            return Labels(graph, index)
    return None


def _missing(catalog: Catalog, name: str, on: str, undirected: bool = False) -> QueryError:
    stale = any(i.stale and (i.name, i.on) == (name, on) for i in catalog.indexes)
    column = public_name(on)
    return QueryError(
        f"there is {'only a stale' if stale else 'no'} {name} index on {column} for this query; "
        f"build it with create_index({name!r}, on={column!r}{', directed=False' * undirected}), "
        f"or in the shell `index {name} --on {column}{' --undirected' * undirected}`"
    )
