"""Finding an index that a query may use."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from wgsdb.indexes import open_index, stale_reason
from wgsdb.planning.names import public_name
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import WEIGHT, Catalog, IndexInfo
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.filters import EVERYTHING
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    from wgsdb.query.paths.hubs.labels import Labels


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
        raise missing_index(catalog, name, on)
    return None


def index_for(graph: Graph, name: str) -> IndexInfo | None:
    """The fresh index of the kind `name` that fits this very view, if there is one."""
    for index in graph.reader.catalog.indexes:
        if index.name == name and not index.stale and open_index(index).fits(graph):
            return index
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
        raise missing_index(reader.catalog, "hubs", str(graph.weight or WEIGHT), ignoring)
    return labels


def _open_labels(graph: Graph) -> Labels | None:
    index = index_for(graph, "hubs")
    if index is None:
        return None
    from wgsdb.query.paths.hubs.labels import Labels

    return Labels(graph, index)


def missing_index(catalog: Catalog, name: str, on: str, undirected: bool = False) -> QueryError:
    """The error of a query that asks for an index which is not there, or is stale."""
    column = public_name(on)
    lack = f"there is no {name} index on {column} for this query"
    for index in catalog.indexes:
        if index.stale and (index.name, index.on) == (name, on):
            lack = f"the {name} index on {column} is stale ({stale_reason(index)})"
    keyword, flag = (", directed=False", " --undirected") if undirected else ("", "")
    return QueryError(
        f"{lack}; build it with create_index({name!r}, on={column!r}{keyword}), "
        f"or in the shell `index {name} --on {column}{flag}`"
    )
