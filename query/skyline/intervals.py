"""The views of a graph whose edges have two costs, and what every method hands back.

The costs are called `low` and `high`, as an interval's ends are, even where they are unrelated.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from wgsdb.query.core.pareto import Integral
from wgsdb.query.core.pareto_labels import measure
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.view import Graph

PARTIAL_ORDERS = ("se_bef", "bef")
# The shares of the low and the high end in a weighted sum, such as a total order minimises.
Shares = tuple[float, float]
TOTAL_ORDERS = {"start": (1, 0), "end": (0, 1), "mid": (1, 1), "width": (-1, 1)}


class IntervalFound(NamedTuple):
    """A path or a tree, and the sums of its edges' ends."""

    low: float
    high: float
    nodes: list[int]
    edges: list[int]


class Intervals:
    """`low` and `high` are the graph with either end as the cost.

    Unless the costs are `unrelated`, a low end above its high end is an error.
    """

    def __init__(self, low: Graph, high: str | Cost, unrelated: bool) -> None:
        assert low.weight is not None
        self._plain, self._costs, self._side = low, (low.weight, high), 0 if unrelated else 1
        self.reader, self.unrelated = low.reader, unrelated
        self.low, self.high = self.blend(1, 0), self.blend(0, 1)
        self.integral: Integral = self.low.integral, self.high.integral

    def blend(self, low: float, high: float) -> Graph:
        """The view whose cost is `low` times the low end plus `high` times the high end.

        Its cursor's `other` is the high end if `high` is 0, and otherwise the low end.
        """
        plain, (low_cost, high_cost) = self._plain, self._costs
        if not high:
            return plain.with_other_cost(high_cost, 0, self._side)
        view = plain.replace(weight=high_cost, edge_share=high)
        return view.with_other_cost(low_cost, low, -self._side)

    def objectives(self, order: str) -> tuple[Graph, Graph, Integral]:
        """What to minimise first, and then among ties: the first's cost and its `other`."""
        shares = TOTAL_ORDERS.get(order, (1, 0))
        second = self.low if shares[1] else self.high
        whole = all(flag for flag, share in zip(self.integral, shares, strict=True) if share)
        return self.blend(*shares), second, (whole, second.integral)

    def solution(self, nodes: list[int], edges: Iterable[int]) -> IntervalFound:
        edges = list(edges)
        return IntervalFound(measure(self.low, edges), measure(self.high, edges), nodes, edges)
