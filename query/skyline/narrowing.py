"""The few edges that the Pareto front of Steiner trees can need.

Some known trees make a staircase, and any tree that they do not dominate lies below one of its
outer corners. So under any weighted sum of the two ends it costs less than that corner, and dual
ascent under that sum rules out nearly every edge (see `trees.solver.ascent`). Each corner takes
the sum whose lower bound it is nearest to. The known trees are the front among the edges that the
ascents favour, which leaves the corners close to the true front.

Cost: a search of the terminals' surroundings, and an ascent or two, for each sum.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import pairwise

from wgsdb.query.skyline.intervals import TOTAL_ORDERS, IntervalFound, Shares
from wgsdb.query.skyline.question import Skyline
from wgsdb.query.trees.solver.problem import Problem

SUMS = 5
# How far above its bound a sum looks for good trees, and above a first tree for the rest. They
# change only the speed; the skyline benchmark's trees are the test of other values.
NEAR, AHEAD = 1.04, 1.08


class _Sum:
    """The single-objective problem of one weighted sum."""

    def __init__(self, problem: Problem, shares: Shares) -> None:
        self.problem, self._shares = problem, shares
        self._ascend(AHEAD * problem.cost)

    @property
    def bound(self) -> float:
        return self._ascent.bound

    def cost(self, low: float, high: float) -> float:
        return self._shares[0] * low + self._shares[1] * high

    def edges(self, limit: float) -> list[int]:
        """The ids of the edges that a tree of cost up to `limit` can use."""
        if limit > self._limit:
            self._ascend(limit)
        region, whole = self.problem.region, self._ascent.instance
        kept = self._ascent.within(whole.above(limit)).finish(simple=False)
        return region.edge_ids(region.edges_in(kept))

    def _ascend(self, limit: float) -> None:
        self._limit, self._ascent = limit, self.problem.ascent(limit)


def needed_edges(
    question: Skyline,
    groups: list[list[int]],
    front: Callable[[set[int]], Iterable[IntervalFound]],
    seen: list[IntervalFound],
) -> set[int]:
    """Edges that hold a tree for each interval asked for; none if the groups are apart.

    `front` gives the non-dominated trees among some edges, in order. No node is in every group.
    The trees that turn up on the way are added to `seen`.
    """
    intervals, sums = question.intervals, list[_Sum]()
    edges: set[int] = set()

    def solve(shares: Shares) -> list[IntervalFound]:
        problem = Problem(intervals.blend(*shares), groups, set())
        if not problem.start():
            return []
        problem.grow_region()
        assert problem.best is not None
        seen.append(intervals.solution(problem.best.nodes, problem.best.edges))
        sums.append(_Sum(problem, shares))
        edges.update(problem.best.edges, sums[-1].edges(NEAR * sums[-1].bound))
        return seen[-1:]

    if question.k == 1:
        is_joined = solve(TOTAL_ORDERS.get(question.order, (1, 0)))
        return edges.union(sums[0].edges(sums[0].problem.cost)) if is_joined else set()
    if not all(question.supported(solve, SUMS)):
        return set()
    seen += (known := list(front(edges)))
    # Over integers, a tree below a corner is at least 1 below it at both ends.
    step = 1 if all(intervals.integral) else 0
    limits = {sums[0]: known[0].low - step, sums[1]: known[-1].high - step}
    for left, right in pairwise(known):
        corner = right.low - step, left.high - step
        nearest = min(sums, key=lambda s: s.cost(*corner) / s.bound if s.bound else math.inf)
        limits[nearest] = max(limits.get(nearest, 0), nearest.cost(*corner))
    edges = {edge for tree in known for edge in tree.edges}
    return edges.union(*(each.edges(limit) for each, limit in limits.items()))
