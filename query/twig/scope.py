"""Scopes: where to look for matches, from the surroundings of one step out to the whole graph.

Candidates spread from the most selective step: over `/` to neighbours, and over `//` to a ball
of limited size. So a query with a selective step reads little more than it needs. The last
scope is the dearest to prepare, and is reached only when a search is going slowly.

Invariant: a scope holds every match that costs less than its horizon.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from wgsdb.query.core.budget import Reservation, budget_of
from wgsdb.query.twig.bound_twig import Twig, reservation
from wgsdb.query.twig.bounds import ROW_BYTES
from wgsdb.query.twig.candidates import ball, between, neighbours
from wgsdb.query.twig.selectors import NodeSet
from wgsdb.storage.graph.view import Graph

# The arcs read for the first ball, how much larger each next one is, and the most per edge.
FIRST_BALL, GROWTH, BALL_SHARE = 2048, 8, 0.5
# A search may do this many times the work of reading its scope before it gets a better one.
PATIENCE = 4
FOREVER = 1 << 62
MAX_GROUPS = 4


@dataclass
class Scope:
    held: Reservation
    # The nodes that each step may land on, and those that each `//` may pass (None for any).
    candidates: list[NodeSet]
    regions: list[NodeSet | None]
    horizon: float = math.inf
    patience: int = FOREVER
    # The steps, in order, whose Steiner trees bound the cost.
    groups: list[int] = field(default_factory=list)

    def rivals(self, twig: Twig) -> list[int]:
        """For each step, a mask of the steps that cannot land on its node."""
        masks = [0] * len(twig)
        for one, other in combinations(range(1, len(twig)), 2):
            if other in twig.subtree(one) or not self._may_meet(twig, one, other):
                masks[one] |= 1 << other
                masks[other] |= 1 << one
        return masks

    def shares(self, twig: Twig) -> list[int]:
        """For each link, a mask of the links that may use one of its edges."""
        masks = [0] * len(twig)
        for one in range(1, len(twig)):
            for other in range(twig.subtree(one).stop, len(twig)):
                ends = (one, other), (twig.parents[one], twig.parents[other])
                if not twig.max_hops[one] == twig.max_hops[other] == 1 or all(
                    self._may_meet(twig, a, b) for a, b in ends
                ):
                    masks[one] |= 1 << other
                    masks[other] |= 1 << one
        return masks

    def _may_meet(self, twig: Twig, one: int, other: int) -> bool:
        if twig.unique and one != other:
            return False
        return self.candidates[one].meets(self.candidates[other])


def scopes(graph: Graph, twig: Twig) -> Iterator[Scope]:
    """Ever wider or better scopes. The last has no horizon and endless patience."""
    start, arcs = twig.most_selective(), FIRST_BALL
    while True:
        if arcs > BALL_SHARE * graph.edge_rows:
            arcs = 0
        scope = _narrow(graph, twig, start, arcs)
        if scope.horizon == math.inf:
            break
        scope.patience = PATIENCE * arcs
        yield scope
        arcs *= GROWTH
    if len(twig) > 2 and set(twig.max_hops) != {1}:
        scope.patience = PATIENCE * (graph.edge_rows + graph.node_rows)
        yield scope
        _keep_simple_paths(graph, twig, scope)
        scope.groups = _choose_groups(graph, twig, scope, budget_of(graph.reader).memory_left // 2)
        scope.patience = FOREVER
    yield scope


def _narrow(graph: Graph, twig: Twig, start: int, arcs: int) -> Scope:
    """Spread from the step `start`, reading up to `arcs` arcs for each ball."""
    scope = Scope(reservation(graph), [NodeSet(graph)] * len(twig), [None] * len(twig))
    scope.candidates[start] = twig.selectors[start].all()
    upward = twig.lineage(start)[:0:-1]
    for link in [*upward, *(link for link in range(1, len(twig)) if link not in upward)]:
        backward = link in upward
        near, far = (link, twig.parents[link]) if backward else (twig.parents[link], link)
        known, selector = scope.candidates[near], twig.selectors[far]
        if not known:
            break
        if twig.max_hops[link] == 1 and 2 * len(known) < selector.estimate:
            found = neighbours(known, backward, selector)
        elif twig.max_hops[link] != 1 and 8 * len(known) <= arcs:
            region, radius = ball(graph, known, backward, arcs)
            scope.held.add(region.bytes)
            scope.regions[link], scope.horizon = region, min(scope.horizon, radius)
            found = selector.among(region)
        else:
            found = selector.all()
        scope.held.add(found.bytes)
        scope.candidates[far] = found
    return scope


def _keep_simple_paths(graph: Graph, twig: Twig, scope: Scope) -> None:
    """The links from one step down to another form a simple path: drop nodes that are on none."""
    for last in range(2, len(twig)):
        line = twig.lineage(last)
        for first, *links in sorted({tuple(line[-3:]), tuple(line)}):
            if len(links) < 2 or all(twig.max_hops[link] == 1 for link in links):
                continue
            block = between(graph, scope.candidates[first], scope.candidates[last])
            for link in links:
                region = scope.regions[link]
                scope.regions[link] = block if region is None else region.within(graph, block)
                scope.candidates[link] = scope.candidates[link].within(graph, block)


def _choose_groups(graph: Graph, twig: Twig, scope: Scope, room: int) -> list[int]:
    """The most selective steps of a twig that branches, as many as `room` bytes allow."""
    if len(set(twig.parents)) == len(twig):
        return []
    steps = sorted(range(1, len(twig)), key=lambda step: len(scope.candidates[step]))
    tables = room // (ROW_BYTES * max(graph.node_rows, 1))
    count = min(MAX_GROUPS, (tables + 1).bit_length() - 1)
    return sorted(steps[:count]) if count > 1 else []
