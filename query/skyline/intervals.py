"""The views of a graph whose edges weigh intervals, and what every method hands back."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from wgsdb.query.skyline.pareto_labels import measure
from wgsdb.storage.graph.view import Graph

PARTIAL_ORDERS = ("se_bef", "bef")
# The shares of the low and the high end in a weighted sum, such as a total order minimises.
Shares = tuple[float, float]
TOTAL_ORDERS = {"start": (1, 0), "end": (0, 1), "mid": (1, 1), "width": (-1, 1)}


class Solution(NamedTuple):
    """A path or a tree, and the sums of its edges' ends."""

    low: float
    high: float
    nodes: list[int]
    edges: list[int]


class Intervals:
    """`low` and `high` are the graph with either end as the cost."""

    def __init__(self, low: Graph, high_column: str) -> None:
        assert low.weight is not None
        self._plain, self._columns = low, (low.weight, high_column)
        self.reader = low.reader
        self.low, self.high = self.blend(1, 0), self.blend(0, 1)

    def blend(self, low: float, high: float) -> Graph:
        """The view whose cost is `low` times the low end plus `high` times the high end.

        Its cursor's `other` is the high end if `high` is 0, and otherwise the low end.
        """
        plain, (low_column, high_column) = self._plain, self._columns
        if not high:
            return plain.with_other_cost(high_column, 0, side=1)
        view = plain.replace(weight=high_column, edge_share=high)
        return view.with_other_cost(low_column, low, side=-1)

    def objectives(self, order: str) -> tuple[Graph, Graph]:
        """What to minimise first, and then among ties: the first's cost and its `other`."""
        shares = TOTAL_ORDERS.get(order, (1, 0))
        return self.blend(*shares), self.low if shares[1] else self.high

    def solution(self, nodes: list[int], edges: Iterable[int]) -> Solution:
        edges = list(edges)
        return Solution(measure(self.low, edges), measure(self.high, edges), nodes, edges)
