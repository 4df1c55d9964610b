"""The `auto` method: best-first search in ever wider scopes.

A wider scope finds the earlier matches again, and they are skipped. If steps must land on
different nodes and two keep colliding at one, the twig is split in two that cannot: the first
step is elsewhere, or it is there and the second is not.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Generator, Iterator
from itertools import chain, count
from typing import Any

from wgsdb.query.core.budget import budget_of
from wgsdb.query.twig.best_first import Collision, TwigSearch
from wgsdb.query.twig.bound_twig import Occurrence, Twig, reservation, total_cost
from wgsdb.query.twig.bounds import Bounds
from wgsdb.query.twig.scope import FOREVER, Scope, scopes
from wgsdb.storage.graph.view import Graph

# Each match buys a search this much more work, in arcs.
WORK_PER_MATCH = 2048
# How often one collision may come up before the twig is split, and how often more for each match.
COLLISIONS, COLLISIONS_PER_MATCH = 200, 8
MATCH_BYTES, HOP_BYTES = 400, 200


def best_first(graph: Graph, twig: Twig, stats: dict[str, Any]) -> Iterator[Occurrence]:
    """The occurrences of `twig`, cheapest first. Counts its scopes and states in `stats`."""
    order = twig.search_order()
    written = [order.index(step) for step in range(len(twig))]
    stats.setdefault("scopes", 0)
    stats.setdefault("states", 0)
    search, cost = _in_parts if twig.unique else _in_scopes, 0.0
    for found, nodes, paths in search(graph, twig.reordered(order), stats):
        cost = max(cost, found)  # Costs that differ only by rounding come in any order.
        yield Occurrence(
            cost, tuple([nodes[i] for i in written]), tuple([paths[i] for i in written])
        )


def _in_parts(graph: Graph, twig: Twig, stats: dict[str, Any]) -> Iterator[Occurrence]:
    """Merge the searches of the parts. A new part finds earlier matches again."""
    held, seen, turns = reservation(graph), set[Occurrence](), count()
    parts: list[tuple[float, int, Occurrence | None, Twig, Iterator[Occurrence]]]
    parts = [(0, next(turns), None, twig, _in_scopes(graph, twig, stats))]
    while parts:
        least, turn, found, part, matches = heapq.heappop(parts)
        if found is not None and found not in seen:
            seen.add(found)
            held.add(_bytes(found))
            yield found
        try:
            if (found := next(matches, None)) is not None:
                heapq.heappush(parts, (found.cost, turn, found, part, matches))
        except Collision as collision:
            for half in _apart(part, *collision.args):
                matches = _in_scopes(graph, half, stats)
                heapq.heappush(parts, (least, next(turns), None, half, matches))


def _apart(twig: Twig, first: int, second: int, node: int) -> tuple[Twig, Twig]:
    there = twig.restricted(first, twig.selectors[first].only(node))
    return (
        twig.restricted(first, twig.selectors[first].without([node])),
        there.restricted(second, twig.selectors[second].without([node])),
    )


def _in_scopes(graph: Graph, twig: Twig, stats: dict[str, Any]) -> Iterator[Occurrence]:
    budget, held, seen, cost = budget_of(graph.reader), reservation(graph), set(), 0.0

    def search_in(scope: Scope) -> Generator[Occurrence, None, bool]:
        """Returns whether the scope was searched to its end."""
        nonlocal cost
        search = TwigSearch(Bounds(graph, twig, scope, reservation(graph)), scope.horizon)
        search.repeats, patience, counted = COLLISIONS, scope.patience, 0
        stats["scopes"] += 1
        while True:
            before = budget.done
            match = search.advance(patience)
            stats["states"] += len(search) - counted
            counted = len(search)
            if match is None:
                return search.finished
            patience += WORK_PER_MATCH - (budget.done - before)
            search.repeats += COLLISIONS_PER_MATCH
            if match in seen:
                continue
            found = Occurrence(total_cost(set(chain(*match[1]))), *match)
            if scope.patience < FOREVER:
                seen.add(match)
                held.add(_bytes(found))
            cost = max(cost, found.cost)
            yield found

    for scope in scopes(graph, twig):
        is_empty = scope.horizon <= cost or not all(scope.candidates)
        finished = is_empty or (yield from search_in(scope))
        if finished and scope.horizon == math.inf:
            return


def _bytes(found: Occurrence) -> int:
    return MATCH_BYTES + HOP_BYTES * sum(map(len, found.paths))
