"""Paths in order of cost under `max_hops` or `max_overlap`: Lawler's partition over a search that
keeps the limits.

A limit on overlap usually rules out the path that set it, and the same search then runs again.
Only a path that stays allowed has to be split off, as in Yen's algorithm.

Invariant: every allowed path not given yet is in exactly one branch, whose key is no higher.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from wgsdb.query.core.budget import TooLarge, budget_of
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.paths.constrained import ConstrainedSearch
from wgsdb.storage.graph.view import Graph

# The steps that `auto` gives to proving one alternative the cheapest: some tenths of a second.
PROOF_STEPS = 30_000_000
# Past them, shared legs are made dearer by each of these shares in turn.
PENALTIES = (0.05, 0.25, 1.0, 4.0, 1000.0)


class Limits(NamedTuple):
    """Which paths count."""

    max_hops: int | None = None
    cutoff: float = math.inf
    max_overlap: float | None = None
    # Whether paths through the same nodes are one.
    by_node: bool = False


class _Branch(NamedTuple):
    """The paths that start with `edges`, and do not go on by one of `banned`."""

    edges: list[int]
    banned: tuple[int, ...]
    # Its cheapest path, and how many limits on overlap there were when that was found.
    best: Found | None = None
    limits: int = 0


def limited_paths(
    graph: Graph, source: int, target: int, limits: Limits, outcome: Outcome, insist: bool
) -> Iterator[Found]:
    """Unless it is to `insist`, it may give up proving the order, and says so in `outcome`."""
    search = ConstrainedSearch(graph, limits.max_hops, limits.cutoff, target, limits.by_node)
    order, added, floor = count(), 0, 0.0
    heap = [(0.0, next(order), _Branch([], ()))]
    while heap:
        key, _, branch = heapq.heappop(heap)
        if branch.best is None or branch.limits != added:
            found = _cheapest(search, source, branch, outcome, insist or not added)
            if found is not None and found.cost <= limits.cutoff:
                solved = branch._replace(best=found, limits=added)
                heapq.heappush(heap, (found.cost, -next(order), solved))
            continue
        path = branch.best
        # Rounding must not break a proven order.
        floor = max(floor, path.cost) if outcome.exact else path.cost
        yield path._replace(cost=floor)
        rest = _split(branch, path, limits.by_node)
        if limits.max_overlap is not None:
            added += 1
            if not search.limit_overlap(path, limits.max_overlap):
                rest = [branch]
        for part in rest:
            heapq.heappush(heap, (key, next(order), part))


def _split(branch: _Branch, path: Found, by_node: bool) -> list[_Branch]:
    """The other paths of a branch, by where they first leave this one."""
    steps, start = path.nodes[1:] if by_node else path.edges, len(branch.edges)
    return [
        _Branch(path.edges[:spur], (*(branch.banned if spur == start else ()), steps[spur]))
        for spur in range(start, len(steps))
    ]


def _cheapest(
    search: ConstrainedSearch, source: int, branch: _Branch, outcome: Outcome, insist: bool
) -> Found | None:
    if insist:
        return search.cheapest(source, branch.edges, branch.banned)
    if outcome.exact:
        with suppress(TooLarge), budget_of(search.graph.reader).steps(PROOF_STEPS):
            return search.cheapest(source, branch.edges, branch.banned)
        outcome.exact = False
        search.graph.reader.ran("penalty")
    tries = (search.cheapest(source, branch.edges, branch.banned, share) for share in PENALTIES)
    return min(filter(None, tries), default=None)
