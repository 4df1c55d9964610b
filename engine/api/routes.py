"""Ranked paths: the cheapest between two nodes, and those to the nearest nodes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Unpack

from wgsdb.arguments import check_choice, offers
from wgsdb.handle import Handle
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.names import Kinds, kind_codes
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.records import Id
from wgsdb.results.answers import Answers, Path
from wgsdb.results.ranked import Ranked
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.graph.view import Graph

PATHS_METHODS, NEAREST_METHODS = ("auto", "yen"), ("auto", "dijkstra")


class RouteQueries(Handle):
    @offers(PATHS_METHODS)
    def paths(
        self,
        s: Id,
        t: Id,
        k: int | None = 10,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[Path]:
        """The `k` cheapest paths from `s` to `t` that repeat no node; with None, all, lazily.

        Parallel edges make different paths.
        """
        from wgsdb.query.paths.simple import SimplePaths

        check_choice("method", method, PATHS_METHODS)
        with self._read(timeout) as reader:
            graph = view(reader, filters)
            source, target = graph.tables.number(s), graph.tables.number(t)
            graph = graph.exempting((source, target))
            reader.ran("yen")
            found = SimplePaths(graph, source, target)
            return _ranked(graph, source, found, k, f"no path from {s} to {t}")

    @offers(NEAREST_METHODS)
    def nearest(
        self,
        node: Id,
        k: int | None = 10,
        keyword: str | None = None,
        kind: Kinds = None,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[Path]:
        """A cheapest path to each of the `k` other nodes nearest to `node`; with None, all, lazily.

        Only nodes count whose text holds the word or phrase `keyword`, and that are of `kind`
        (or of one in a list).
        """
        from wgsdb.query.paths.nearest import Nearest

        check_choice("method", method, NEAREST_METHODS)
        if keyword is not None and not isinstance(keyword, str):
            raise QueryError(f"keyword must be one word or phrase, got {keyword!r:.200}")
        with self._read(timeout) as reader:
            graph, among = view(reader, filters), None
            source = graph.tables.number(node)
            if keyword is not None:
                from wgsdb.query.text.postings import nodes_with

                among = nodes_with(reader, keyword)
                if not len(among):
                    raise NotFound(f"no node holds the keyword {keyword!r}")
            kinds = None if kind is None else kind_codes(reader, NODE_KIND, kind)
            reader.ran("dijkstra")
            sort = "other" if keyword is None and kind is None else "such"
            found = Nearest(graph, source, among, kinds)
            return _ranked(graph, source, found, k, f"{node} reaches no {sort} node")


def _ranked(
    graph: Graph, source: int, found: Iterator[Found], k: int | None, reason: str
) -> Ranked[Path]:
    outcome = Outcome(exact=True)

    def paths() -> Iterator[Path]:
        refuse_negative(graph, [source])
        answers, path = Answers(graph), None
        for path in found:
            yield answers.make(Path, path)
            graph.reader.check()
        outcome.reason = reason if path is None else None

    return Ranked(graph.reader, paths(), k, outcome)
