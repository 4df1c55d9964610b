"""Distances and shortest paths."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from wgsdb.arguments import check_choice, offers
from wgsdb.handle import Handle
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.indexes import find_labels
from wgsdb.planning.reach import ruled_out
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.paths.shortest import PathFinder, all_distances
from wgsdb.records import Id
from wgsdb.results.answers import Answers, Path
from wgsdb.results.distances import Distances
from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from wgsdb.query.paths.hubs.finder import NearFinder
    from wgsdb.query.paths.hubs.labels import Labels

METHODS = ("auto", "hubs", "dijkstra", "bidirectional")


class PathQueries(Handle):
    @offers(METHODS)
    def distance(
        self,
        s: Id,
        t: Id,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> float:
        """The cost of a cheapest path from `s` to `t`, or `inf` if there is none."""
        with self._read(timeout) as reader:
            graph = view(reader, filters)
            source, target = graph.tables.number(s), graph.tables.number(t)
            graph = graph.exempting((source, target))
            if method == "auto" and ruled_out(graph, source, target):
                return math.inf
            finder = _plan(graph, [source], method)
            return graph.cost(finder.distance(source, target))

    def distance_many(
        self,
        sources: Iterable[Id],
        targets: Iterable[Id],
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> NDArray[np.float64]:
        """The distance of each pair, as floats, since a missing path is `inf`."""
        import numpy as np

        with self._read(timeout) as reader:
            graph = view(reader, filters)
            starts, ends = graph.tables.numbers(sources), graph.tables.numbers(targets)
            if len(starts) != len(ends):
                raise QueryError(f"got {len(starts)} sources but {len(ends)} targets")
            finder = _plan(graph, memoryview(starts).cast("I"), method)
            found = np.frombuffer(memoryview(finder.distances(starts, ends)), np.float64)
            graph.cost(found.max(initial=0, where=found < np.inf))  # Raises unless exact.
            return found

    def distances(
        self,
        s: Id,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Distances:
        """A read-only mapping of each node that `s` reaches to its distance."""
        check_choice("method", method, ("auto", "dijkstra"))
        with self._read(timeout) as reader:
            graph = view(reader, filters)
            source = graph.tables.number(s)
            refuse_negative(graph, [source])
            reader.ran("dijkstra")
            reader.expect_scan()
            return Distances(graph, *all_distances(graph, source, method == "auto"))

    @offers(METHODS)
    def path(
        self,
        s: Id,
        t: Id,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Path | None:
        """A cheapest path from `s` to `t`, or None if there is none."""
        with self._read(timeout) as reader:
            graph = view(reader, filters)
            source, target = graph.tables.number(s), graph.tables.number(t)
            graph = graph.exempting((source, target))
            if method == "auto" and ruled_out(graph, source, target):
                return None
            found = _plan(graph, [source], method).path(source, target)
            return None if found is None else Answers(graph).make(Path, found)


def _plan(graph: Graph, sources: Iterable[int], method: str) -> PathFinder | Labels | NearFinder:
    check_choice("method", method, METHODS)
    labels = find_labels(graph, method == "hubs") if method in ("auto", "hubs") else None
    if labels is not None:
        graph.reader.ran("hubs")
        if labels.max_distance == math.inf:
            return labels
        from wgsdb.query.paths.hubs.finder import NearFinder

        return NearFinder(graph, labels)
    refuse_negative(graph, sources)
    method = "bidirectional" if method == "auto" else method
    graph.reader.ran(method)
    return PathFinder(graph, method == "bidirectional")
