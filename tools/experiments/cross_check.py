"""Holding the methods' answers to one query against each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import wgsdb
from wgsdb.tools.experiments.families import Family
from wgsdb.tools.experiments.trial import Trial
from wgsdb.tools.experiments.workloads import Query

# Sums of the same floats in another order differ by far less than this share.
ROUNDING = 1e-9
# A search from a node in a component no larger than this ends at once.
TRIVIAL_NODES = 10
_TOTAL_ORDERS: dict[str, Callable[[float, float], float]] = {
    "start": lambda low, high: low,
    "end": lambda low, high: high,
    "mid": lambda low, high: low + high,
    "width": lambda low, high: high - low,
}


def best_of(trials: Sequence[Trial]) -> Trial | None:
    """The first proven answer, or else the fullest and cheapest."""
    answered = [each for each in trials if each.status == "done" or each.costs]
    proven = (each for each in answered if each.exact)
    fullest = min(answered, key=lambda t: (-len(t.costs), total(t.costs)), default=None)
    return next(proven, fullest)


def total(costs: list[Any]) -> float:
    """The sum of the costs, in which an interval counts as its middle."""
    return sum(sum(cost) / 2 if isinstance(cost, tuple) else cost for cost in costs)


def contradicts(result: Trial, best: Trial, family: Family, keywords: dict[str, Any]) -> bool:
    """Whether an answer beats a proven one, or is called exact and differs from one."""
    if not best.exact or not (result.exact or result.costs):
        return False
    if not (result.costs and best.costs):
        return result.costs != best.costs
    if isinstance(best.costs[0], tuple):
        return _beats(result, best, keywords) or (result.exact and _beats(best, result, keywords))
    if result.exact:
        same_size = len(result.costs) == len(best.costs)
        return not (same_size and all(map(_is_close, result.costs, best.costs)))
    score = family.score(result.costs, best.costs)
    return score is not None and score < 1 - ROUNDING


def is_trivial(db: wgsdb.Database, query: Query, best: Trial | None) -> bool:
    """Whether there is no answer or a free one; in `reach`, whether an end is nearly isolated."""
    if best is None:
        return False
    if query.call != "reachable":
        return not total(best.costs[:1])
    ends = query.arguments
    filters = {name: value for name, value in query.keywords.items() if name != "max_hops"}
    filters["weight"] = "1"
    with db.view(exempt=ends, **filters) as graph:
        source, target = map(graph.number, ends)
        return source == target or _is_shut_in(graph, source) or _is_shut_in(graph, target, True)


def _is_shut_in(graph: wgsdb.View, start: int, backward: bool = False) -> bool:
    seen, waiting = {start}, [start] if start in graph else []
    while waiting and len(seen) <= TRIVIAL_NODES:
        heads = {head for head, _ in graph.arcs(waiting.pop(), backward=backward)} - seen
        seen |= heads
        waiting += heads
    return len(seen) <= TRIVIAL_NODES


def _is_close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=ROUNDING)


def _beats(one: Trial, other: Trial, keywords: dict[str, Any]) -> bool:
    """Whether a front has an interval that none of another is as good as, up to rounding."""
    slack: float = ROUNDING * max(high for _, high in other.costs)
    if key := _TOTAL_ORDERS.get(keywords.get("order", "")):
        ours, theirs = (min(key(*cost) for cost in each.costs) for each in (one, other))
        return bool(ours < theirs - slack)
    last = max(other.costs)[0] if len(other.costs) == keywords.get("k") else math.inf
    return any(
        low < last - slack
        and not any(a <= low + slack and b <= high + slack for a, b in other.costs)
        for low, high in one.costs
    )
