"""The answers of a keyword search, cheapest first, for a fixed k or for as long as asked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, Protocol

from wgsdb.query.core.found import Found
from wgsdb.query.keyword.driver import UNLIMITED, Solver
from wgsdb.query.keyword.keyword_nodes import Holders
from wgsdb.query.keyword.pairs import Match
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.errors import Timeout

FIRST_K = 16
# After a timeout, the time allowed for the paths of what was found.
WRAP_UP_SECONDS = 0.05


class Report(Protocol):
    """What a search says of its answers as a whole."""

    exact: bool
    stopped: bool
    stats: dict[str, Any]


def best_matches(
    holders: Holders, labels: Labels | None, method: str, k: int | None, report: Report
) -> Iterator[Match]:
    """Every keyword must have a holder."""
    if holders.keywords == 1:
        holders.graph.reader.ran("exact" if method == "auto" else method)
        report.exact = True
        for node in islice(map(holders.node, range(len(holders))), k and min(k, UNLIMITED)):
            yield Match([node], Found(0, [node], []))
        return
    if labels is not None:
        holders.graph.reader.ran("hubs")
    if k is None and method in ("auto", "exact"):
        yield from _without_end(holders, labels, report)
    else:
        yield from _solve(holders, labels, method, min(k or UNLIMITED, UNLIMITED), report)


def _without_end(holders: Holders, labels: Labels | None, report: Report) -> Iterator[Match]:
    """Solve again for ever larger k. Only exact answers are sure to come in order."""
    given: set[frozenset[int]] = set()
    k = FIRST_K
    while True:
        matches = _solve(holders, labels, "exact", k, report)
        for match in matches:
            if frozenset(match.nodes) not in given:
                given.add(frozenset(match.nodes))
                yield match
        if len(matches) < k or report.stopped:
            return
        k *= 4


def _solve(
    holders: Holders, labels: Labels | None, method: str, k: int, report: Report
) -> list[Match]:
    solver, matches = Solver(holders, labels, k), list[Match]()
    try:
        report.exact = solver.run(method)
        matches += solver.matches(report.exact)
    except Timeout:
        report.stopped, matches = True, []
        holders.graph.reader.allow(WRAP_UP_SECONDS)
        with suppress(Timeout):
            solver.salvage()
        holders.graph.reader.allow(WRAP_UP_SECONDS)
        with suppress(Timeout):
            for match in solver.matches(proven=False):
                matches.append(match)
    report.stats |= {"rounds": solver.rounds, "work": holders.work}
    return sorted(matches, key=lambda match: match.found.cost)
