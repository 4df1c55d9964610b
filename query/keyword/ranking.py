"""The answers of a keyword search, cheapest first, for a fixed k or for as long as asked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.core.rounds import in_rounds
from wgsdb.query.keyword.driver import UNLIMITED, KeywordSolver
from wgsdb.query.keyword.keyword_nodes import KeywordNodes
from wgsdb.query.keyword.pairs import KeywordMatch
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.errors import Timeout

FIRST_K = 16
# After a timeout, the share of the extra time for weighing proposals, and again for their paths.
WRAP_UP_SHARE = 0.25


def best_matches(
    content: KeywordNodes, labels: Labels | None, method: str, k: int | None, outcome: Outcome
) -> Iterator[KeywordMatch]:
    """Every keyword must have a node."""
    reader = content.graph.reader
    if content.keywords == 1:
        reader.ran("exact" if method == "auto" else method)
        outcome.exact = True
        nodes = islice(map(content.node, range(len(content))), k)
        return (KeywordMatch([node], Found(0, [node], [])) for node in nodes)
    if labels is not None:
        reader.ran("hubs")
    if k is None and method in ("auto", "exact"):  # Only exact answers are sure to come in order.
        solve = partial(_solve, content, labels, "exact", outcome)
        return in_rounds(solve, _node_set, content.graph.integral, FIRST_K)
    return _solve(content, labels, method, outcome, k or UNLIMITED)


def _node_set(match: KeywordMatch) -> frozenset[int]:
    return frozenset(match.nodes)


def _solve(
    content: KeywordNodes, labels: Labels | None, method: str, outcome: Outcome, k: int
) -> Iterator[KeywordMatch]:
    solver, budget = KeywordSolver(content, labels, k, outcome.stats), content.budget
    matches: list[KeywordMatch] = []
    proven = False
    try:
        try:
            proven = solver.run(method)
        except TooLarge:
            if method in ("exact", "exhaustive"):
                raise
            with suppress(TooLarge):
                solver.salvage()
        matches.extend(solver.matches(proven))
    except Timeout:
        outcome.stopped = True
        if not matches:
            with budget.wrap_up(WRAP_UP_SHARE), suppress(TooLarge):
                solver.salvage()
            with budget.wrap_up(WRAP_UP_SHARE):
                matches.extend(solver.matches(proven=False))
    outcome.exact, outcome.stats["work"] = proven, budget.done
    yield from sorted(matches, key=lambda match: match.cost)
    if outcome.stopped:
        raise Timeout("time ran out")
