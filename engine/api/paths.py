"""Paths: a cheapest one, the k cheapest or alternatives, and those to the nearest nodes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Unpack

from wgsdb.arguments import check_choice, fraction, hop_limit, is_word, offers
from wgsdb.handle import Handle
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.names import Kinds, kind_codes
from wgsdb.planning.paths import (
    LABEL_SETTING,
    METHODS,
    cost_limit,
    index_finder,
    search_finder,
    within_hops,
)
from wgsdb.planning.reach import ruled_out
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.records import Id
from wgsdb.results.answers import Answers, Path
from wgsdb.results.ranked import Ranked
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.graph.view import Graph

PATHS_METHODS, NEAREST_METHODS = ("auto", "yen", "exact"), ("auto", "dijkstra")


class PathQueries(Handle):
    @offers(METHODS)
    def path(
        self,
        s: Id,
        t: Id,
        *,
        max_hops: int | None = None,
        cutoff: float | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Path | None:
        """A cheapest path from `s` to `t`, or None if there is none.

        Only paths count that have at most `max_hops` edges and cost at most `cutoff`.
        """
        max_hops = hop_limit(max_hops)
        with self._read(timeout) as reader:
            graph = view(reader, filters)
            limit = cost_limit(graph, cutoff)
            source, target = graph.tables.number(s), graph.tables.number(t)
            graph = graph.exempting((source, target))
            if is_word(method, "auto") and ruled_out(graph, source, target):
                return None
            finder = index_finder(graph, method, max_hops)
            if max_hops is not None:
                found = within_hops(graph, source, target, max_hops, limit)
            elif finder is None:
                found = search_finder(graph, [source], method, limit).path(source, target)
            else:
                found = finder.path(source, target)
            return None if found is None or found.cost > limit else Answers(graph).make(Path, found)

    @offers(PATHS_METHODS)
    def paths(
        self,
        s: Id,
        t: Id,
        k: int | None = 10,
        *,
        distinct: str = "paths",
        max_overlap: float | None = None,
        max_hops: int | None = None,
        cutoff: float | None = None,
        max_memory: int | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[Path]:
        """The `k` cheapest paths from `s` to `t` that repeat no node; with None, all, lazily.

        Parallel edges make different paths, unless `distinct="nodes"`. Under `max_overlap`, what
        a path shares with each earlier one, by whichever parallel edges, costs at most that share
        of the earlier one. Finding the cheapest such path is NP-hard: at its work limit `auto`
        takes a good one instead and `exact` is false, while `method="exact"` goes on.
        """
        check_choice("method", method, PATHS_METHODS)
        check_choice("distinct", distinct, ("paths", "nodes"))
        max_hops, by_node = hop_limit(max_hops), distinct == "nodes"
        share = 1 if max_overlap is None else fraction("max_overlap", max_overlap)
        with self._budgeted(timeout, max_memory) as reader:
            graph, outcome = view(reader, filters), Outcome(exact=True)
            limit = cost_limit(graph, cutoff)
            source, target = graph.tables.number(s), graph.tables.number(t)
            graph = graph.exempting((source, target))
            found: Iterator[Found]
            if max_hops is None and share == 1 and limit == math.inf:
                from wgsdb.query.paths.simple import SimplePaths

                reader.ran("yen")
                found = SimplePaths(graph, source, target, by_node)
            else:
                from wgsdb.query.paths.alternatives import Limits, limited_paths

                reader.ran(LABEL_SETTING)
                limits = Limits(max_hops, limit, share if share < 1 else None, by_node or share < 1)
                found = limited_paths(graph, source, target, limits, outcome, method != "auto")
            return _ranked(graph, source, found, k, outcome, f"no path from {s} to {t}")

    @offers(NEAREST_METHODS)
    def nearest(
        self,
        node: Id,
        k: int | None = 10,
        keyword: str | None = None,
        kind: Kinds = None,
        *,
        max_hops: int | None = None,
        cutoff: float | None = None,
        max_memory: int | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[Path]:
        """A cheapest path to each of the `k` other nodes nearest to `node`; with None, all, lazily.

        Only nodes count whose text holds the word or phrase `keyword`, and that are of `kind`
        (or of one in a list). `max_hops` and `cutoff` are as in `path`.
        """
        from wgsdb.query.paths.nearest import Nearest

        check_choice("method", method, NEAREST_METHODS)
        max_hops = hop_limit(max_hops)
        if keyword is not None and not isinstance(keyword, str):
            raise QueryError(f"keyword must be one word or phrase, got {keyword!r:.200}")
        with self._budgeted(timeout, max_memory) as reader:
            graph, among = view(reader, filters), None
            limit = cost_limit(graph, cutoff)
            source = graph.tables.number(node)
            graph = graph.exempting([source])
            if keyword is not None:
                from wgsdb.query.text.postings import nodes_with

                among = nodes_with(reader, keyword)
                if not len(among):
                    raise NotFound(f"no node holds the keyword {keyword!r}")
            kinds = None if kind is None else kind_codes(reader, NODE_KIND, kind)
            reader.ran("dijkstra" if max_hops is None else LABEL_SETTING)
            sort = "other" if keyword is None and kind is None else "such"
            found = Nearest(graph, source, among, kinds, max_hops, limit)
            reason = f"{node} reaches no {sort} node"
            return _ranked(graph, source, found, k, Outcome(exact=True), reason)


def _ranked(
    graph: Graph, source: int, found: Iterator[Found], k: int | None, outcome: Outcome, reason: str
) -> Ranked[Path]:
    def paths() -> Iterator[Path]:
        refuse_negative(graph, [source])
        answers, path = Answers(graph), None
        for path in found:
            yield answers.make(Path, path)
            graph.reader.check()
        outcome.reason = reason if path is None else None

    return Ranked(graph.reader, paths(), k, outcome)
