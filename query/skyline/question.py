"""What a skyline query asks, and the steps that its three problems share."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, starmap, takewhile
from operator import itemgetter

from wgsdb.query.core.budget import TooLarge, budget_of
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.core.pareto import Point, distinct, non_dominated
from wgsdb.query.core.pareto_labels import MOST_LABELS
from wgsdb.query.core.tolerance import above, below, ties
from wgsdb.query.skyline.exhaustive import every_tree
from wgsdb.query.skyline.intervals import TOTAL_ORDERS, IntervalFound, Intervals, Shares
from wgsdb.query.skyline.skynet import Skynet
from wgsdb.storage.errors import Timeout

# The partial answers that `skynet` and `auto` may hold, whatever `max_memory` allows.
MODEST_LABELS = 4_000_000
# Under `bef` a skynet's time is quadratic in its labels, so one that `auto` only consults has few.
ASIDE_LABELS = 50_000
# The steps of Kruskal's algorithm that `exact` may take, and that the others may.
EXACT_STEPS, MODEST_STEPS = 20_000_000_000, 100_000_000

Batches = Iterator[Iterable[IntervalFound]]


@dataclass
class Skyline:
    """A method clears `outcome.exact` as soon as it knows that it cannot prove its answers."""

    intervals: Intervals
    order: str
    method: str
    k: int | None
    epsilon: float
    relaxation: str
    cycles: str
    outcome: Outcome

    def __post_init__(self) -> None:
        self.reader, self.budget = self.intervals.reader, budget_of(self.intervals.reader)
        self.first, self.second, self.integral = self.intervals.objectives(self.order)
        self.is_total = self.order in TOTAL_ORDERS
        if self.is_total:
            self.k, self.epsilon = 1, 0
        # The `se_bef` front is part of the `bef` one, starts as it does, and covers the rest.
        self.strictly_before = self.order == "bef" and not self.epsilon and self.k != 1
        self.outcome.exact = not self.epsilon
        self.labels = MOST_LABELS if self.method == "exact" else MODEST_LABELS
        self.steps = EXACT_STEPS if self.method == "exact" else MODEST_STEPS

    def skynet(self, sources: Iterable[int]) -> Skynet:
        """Path skynets from `sources`. Together, a query's skynets keep to one limit."""
        before = Counter(self.outcome.stats)
        is_aside = self.strictly_before and self.method == "auto"
        room = (ASIDE_LABELS if is_aside else MODEST_LABELS) - before["quadruples"]
        net = Skynet(self.first, sources, self.strictly_before, self.relaxation, self.cycles, room)
        self.outcome.stats.update({name: before[name] + n for name, n in net.counts().items()})
        return net

    def exhaustive(self, groups: Iterable[Sequence[int]]) -> Batches:
        """Of all the trees with an edge that join `groups`, those that may be answers."""
        self.reader.ran("exhaustive")
        for trees in every_tree(self.first, groups, self.outcome.stats):
            yield self.front(starmap(self.intervals.solution, trees))

    def front(self, points: Iterable[Point]) -> list[Point]:
        """The answers among solutions in no order."""
        ascending, integral = sorted(points, key=itemgetter(0, 1)), self.intervals.integral
        if not ascending:
            return []
        if self.is_total:
            return [self._least(ascending)]
        if not self.strictly_before:
            return list(non_dominated(ascending, integral))
        end = self.latest_start(min(map(itemgetter(1), ascending)))
        return list(distinct(takewhile(lambda point: point[0] <= end, ascending), integral))

    def latest_start(self, least_end: float) -> float:
        """Under `bef`, the answers are the intervals that start no later than this."""
        return above(least_end, all(self.intervals.integral))

    def _least(self, points: list[Point]) -> Point:
        low, high = TOTAL_ORDERS[self.order]
        costs = [low * point[0] + high * point[1] for point in points]
        limit = above(min(costs), self.integral[0])
        tied = (point for point, cost in zip(points, costs, strict=True) if cost <= limit)
        return min(tied, key=itemgetter(0 if high else 1))

    def in_order(self, solutions: Iterator[IntervalFound]) -> Iterator[IntervalFound]:
        """The answers of a search that finds them in order, but for rounding."""
        if self.k == 1:
            return islice(solutions, 1)
        keep = distinct if self.strictly_before else non_dominated
        return keep(solutions, self.intervals.integral)

    def thinned(self, solutions: Iterable[IntervalFound]) -> Iterator[IntervalFound]:
        """Under `epsilon`, drop what an earlier solution of a front comes close enough to."""
        end = math.inf
        for solution in solutions:
            if not self.epsilon or solution.high < end:
                end = solution.high / (1 + self.epsilon)
                yield solution

    def supported(
        self, solve: Callable[[Shares], list[IntervalFound]], most: int
    ) -> Iterator[list[IntervalFound]]:
        """What `solve` gives, best first, for up to `most` weighted sums of the two ends.

        Each sum is level along the widest gap left between two solutions.
        """
        if self.is_total:
            yield solve(TOTAL_ORDERS[self.order])
            return
        yield (left := solve((1, 0)))
        yield (right := solve((0, 1)))
        gaps = [_gap(left[0], right[0])] if left and right else []
        while gaps and (most := most - 1) > 0:
            area, a, b = heapq.heappop(gaps)
            if area == 0:
                return
            low, high = a.high - b.high, b.low - a.low
            low, high = low / (low + high), high / (low + high)
            yield (found := solve((low, high)))
            c = found[0] if found else a
            if low * c.low + high * c.high < below(low * a.low + high * a.high, False):
                heapq.heappush(gaps, _gap(a, c))
                heapq.heappush(gaps, _gap(c, b))

    def gathered(self, batches: Batches) -> Iterator[IntervalFound]:
        """The answers among all the batches, or among those that came before a timeout."""
        found: list[IntervalFound] = []
        try:
            for batch in batches:
                found += batch
        except Timeout:
            self.outcome.stopped = True
        yield from self.front(found)

    def falling_back(
        self, exact: Iterator[IntervalFound], rough: Batches
    ) -> Iterator[IntervalFound]:
        """The `exact` answers. If `auto` reaches a limit, the rest of the `rough` front follows."""
        last = None
        try:
            for last in exact:
                yield last
            return
        except TooLarge:
            if self.method != "auto":
                raise
        overlaps, (low, high) = self.strictly_before, self.intervals.integral
        self.outcome.exact = self.strictly_before = False
        for found in self.gathered(rough):
            if last is None:
                yield found
            elif ties(found.low, last.low, low):
                if overlaps and found.high > above(last.high, high):
                    yield found
            elif found.low > last.low and (overlaps or found.high < below(last.high, high)):
                yield found


def _gap(a: IntervalFound, b: IntervalFound) -> tuple[float, IntervalFound, IntervalFound]:
    return -max(b.low - a.low, 0) * max(a.high - b.high, 0), a, b
