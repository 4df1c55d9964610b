"""What a skyline query asks, and the steps that its three problems share."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from wgsdb.query.skyline.intervals import TOTAL_ORDERS, Intervals, Shares, Solution
from wgsdb.query.skyline.pareto_labels import union
from wgsdb.query.skyline.skynet import Skynet
from wgsdb.storage.errors import Timeout

# The partial answers that `exact` may hold, and that `skynet` and `auto` may; about what each
# takes; and the steps of Kruskal's algorithm that each method may take.
EXACT_LABELS, MODEST_LABELS = 30_000_000, 4_000_000
LABEL_BYTES = 70
EXACT_STEPS, MODEST_STEPS = 20_000_000_000, 100_000_000
# Under `bef` a skynet's time is quadratic in its labels, so one that `auto` only consults has few.
ASIDE_LABELS = 50_000

by_interval = itemgetter(0, 1)


@dataclass
class Question:
    """A method sets `exact` to false as soon as it knows that it cannot prove its answers."""

    intervals: Intervals
    order: str
    method: str
    k: int | None
    epsilon: float
    relaxation: str
    cycles: str
    exact: bool = True
    stats: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.first, self.second = self.intervals.objectives(self.order)
        self.is_total = self.order in TOTAL_ORDERS
        if self.is_total:
            self.k, self.epsilon = 1, 0
        # The `se_bef` front is part of the `bef` one, starts as it does, and covers the rest.
        self.strictly_before = self.order == "bef" and not self.epsilon and self.k != 1
        self.exact = not self.epsilon
        self.labels = EXACT_LABELS if self.method == "exact" else MODEST_LABELS
        self.steps = EXACT_STEPS if self.method == "exact" else MODEST_STEPS

    def skynet(self, sources: Iterable[int]) -> Skynet:
        """Path skynets from `sources`. Together, a query's skynets keep to one limit."""
        is_aside = self.strictly_before and self.method == "auto"
        room = (ASIDE_LABELS if is_aside else MODEST_LABELS) - self.stats.get("quadruples", 0)
        net = Skynet(self.first, sources, self.strictly_before, self.relaxation, self.cycles, room)
        for name, count in (("quadruples", len(net.labels)), ("relaxations", net.relaxations)):
            self.stats[name] = self.stats.get(name, 0) + count
        return net

    def unbeaten(self, solutions: Iterable[Solution]) -> list[Solution]:
        """The answers among solutions in no order."""
        if self.is_total:
            low, high = TOTAL_ORDERS[self.order]
            return heapq.nsmallest(1, solutions, lambda s: (low * s.low + high * s.high, *s[:2]))
        return union(sorted(solutions, key=by_interval), [], self.strictly_before)

    def thinned(self, solutions: Iterable[Solution]) -> Iterator[Solution]:
        """Under `epsilon`, drop what an earlier solution of a front comes close enough to."""
        end = math.inf
        for solution in solutions:
            if not self.epsilon or solution.high < end:
                end = solution.high / (1 + self.epsilon)
                yield solution

    def stairs(self, solutions: Iterator[Solution]) -> Iterator[Solution]:
        """A search's front, less what rounding let it give just before a solution that beats it."""
        held = next(solutions, None)
        if held is None:
            return
        try:
            for solution in () if self.k == 1 else solutions:
                if solution.high < held.high:
                    if solution.low > held.low:
                        yield held
                    held = solution
        except Exception:
            yield held
            raise
        yield held

    def supported(
        self, solve: Callable[[Shares], list[Solution]], most: int
    ) -> Iterator[list[Solution]]:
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
            yield (found := solve((low / (low + high), high / (low + high))))
            c = found[0] if found else a
            if low * c.low + high * c.high < (low * a.low + high * a.high) * (1 - 1e-12):
                heapq.heappush(gaps, _gap(a, c))
                heapq.heappush(gaps, _gap(c, b))

    def gathered(self, batches: Iterator[Iterable[Solution]]) -> Iterator[Solution]:
        """The answers among all the batches, or among those that came before a timeout."""
        found: list[Solution] = []
        try:
            for batch in batches:
                found += batch
        except Timeout:
            self.intervals.reader.allow(math.inf)
            yield from self.unbeaten(found)
            raise
        yield from self.unbeaten(found)


def _gap(a: Solution, b: Solution) -> tuple[float, Solution, Solution]:
    return -max(b.low - a.low, 0) * max(a.high - b.high, 0), a, b
