"""Answers whose cost is an interval or another pair, and the skyline union of intervals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from wgsdb.arguments import check_choice
from wgsdb.display import counted, figure
from wgsdb.records import Edge, Id
from wgsdb.results.answers import Answer, Path, named_cost
from wgsdb.storage.errors import QueryError

Interval = TypeVar("Interval", bound=Sequence[Any])


@dataclass
class IntervalAnswer(Answer):
    """An answer whose `cost` is the pair of the sums of the two costs that `interval` names."""

    interval: tuple[str, str] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"cost": list(self.cost)}

    def _headline(self) -> str:
        return f"cost {figure(self.cost)}, {counted(len(self.edges), 'edge')}"

    def _edge_label(self, edge: Edge, digits: int = 12) -> str:
        ends: Any
        if self._costs is not None:
            ends = self._costs[edge.id]
        else:
            ends = [edge.weight if name == "weight" else edge.attrs[name] for name in self.interval]
        return f"{figure(ends, digits)} {figure(edge.kind)}".strip()

    @classmethod
    def _overview(cls, answers: Sequence[Any]) -> str:
        from wgsdb.draw.front_plot import render

        return render([answer.cost for answer in answers], answers[0].interval)


@dataclass
class IntervalPath(IntervalAnswer, Path):
    """A path of a skyline."""


@dataclass
class ParetoPath(IntervalAnswer, Path):
    """A path of a Pareto front. Its `cost` is the pair of the sums of `weights`."""

    @property
    def weights(self) -> tuple[str, str]:
        """The two costs, as the query named them."""
        return self.interval

    def _headline(self) -> str:
        costs = " and ".join(map(named_cost, self.cost, self.weights))
        return f"cost {costs}, {counted(len(self.edges), 'edge')}"


@dataclass
class IntervalTree(IntervalAnswer):
    """A tree of a skyline. `terminals` are those of its nodes that were asked for."""

    terminals: list[Id]


def skyline_union(
    a: Iterable[Interval], b: Iterable[Interval], order: str = "se_bef"
) -> list[Interval]:
    """The `(low, high)` intervals of `a` and `b` that none dominates, once each, ascending.

    It takes linear time if both are in ascending order already.
    """
    from wgsdb.query.core.pareto_labels import union
    from wgsdb.query.skyline.intervals import PARTIAL_ORDERS

    check_choice("order", order, PARTIAL_ORDERS)
    return union(sorted(a, key=_ends), sorted(b, key=_ends), order == "bef")


def _ends(interval: Sequence[Any]) -> tuple[float, float]:
    try:
        low, high = interval
        if -math.inf < low <= high < math.inf:
            return low, high
    except (TypeError, ValueError):
        pass
    raise QueryError(f"an interval is two finite numbers, the lower first; got {interval!r:.80}")
