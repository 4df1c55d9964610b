"""The `auto` method: best-first search in ever wider scopes.

A wider scope finds the earlier matches again, and they are skipped.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from itertools import chain
from typing import Any

from wgsdb.query.twig.best_first import BestFirst
from wgsdb.query.twig.bound_twig import Occurrence, Twig, total_cost
from wgsdb.query.twig.bounds import Bounds
from wgsdb.query.twig.memory import Account, Allowance
from wgsdb.query.twig.scope import FOREVER, Scope, scopes
from wgsdb.storage.graph.view import Graph

# Each match buys a search this much more work, in arcs.
WORK_PER_MATCH = 2048
MATCH_BYTES, HOP_BYTES = 400, 200


def best_first(
    graph: Graph, twig: Twig, allowance: Allowance, stats: dict[str, Any]
) -> Iterator[Occurrence]:
    """The occurrences of `twig`, cheapest first. Counts its scopes and states in `stats`."""
    order = twig.search_order()
    written = [order.index(step) for step in range(len(twig))]
    twig = twig.reordered(order)
    account, seen, cost = Account(allowance), set(), 0.0

    def search_in(scope: Scope) -> Generator[Occurrence, None, bool]:
        """Returns whether the scope was searched to its end."""
        nonlocal cost
        own = Account(allowance)
        search = BestFirst(Bounds(graph, twig, scope, own), scope.horizon, own)
        work, counted = scope.patience, 0
        stats["scopes"] += 1
        while True:
            match = search.advance(work)
            stats["states"] += len(search) - counted
            counted = len(search)
            if match is None:
                return search.finished
            work += WORK_PER_MATCH
            if match in seen:
                continue
            nodes, paths = match
            if scope.patience < FOREVER:
                seen.add(match)
                account.add(MATCH_BYTES + HOP_BYTES * sum(map(len, paths)))
            # The search takes costs that differ only by rounding in any order.
            cost = max(cost, total_cost(set(chain(*paths))))
            yield Occurrence(
                cost, tuple([nodes[i] for i in written]), tuple([paths[i] for i in written])
            )

    stats.setdefault("scopes", 0)
    stats.setdefault("states", 0)
    for scope in scopes(graph, twig, allowance):
        is_empty = scope.horizon <= cost or not all(scope.candidates)
        finished = is_empty or (yield from search_in(scope))
        if finished and scope.horizon == math.inf:
            return
