"""The query families: their methods, their workloads, and how answers are scored."""

from __future__ import annotations

import statistics
from collections.abc import Callable
from typing import Any, NamedTuple

import wgsdb
from wgsdb.tools.experiments import workloads
from wgsdb.tools.experiments.settings import Settings
from wgsdb.tools.experiments.workloads import Query, Sampler

INDEXES = wgsdb.methods("create_index")
# These take exponential time, so they run only when they are asked for.
_ON_REQUEST = ("exhaustive",)


class Family(NamedTuple):
    """`methods` are those that run by default, each with the index that it needs.

    `score` compares a method's costs with the best known, and is 1 when they are as good.
    `recipe` is what a generated graph needs besides its shape. `calls` are those that a workload
    may make, and `settings` those that shape its queries.
    """

    methods: dict[str, str | None]
    workload: Callable[[Sampler, Settings], Query]
    score: Callable[[list[Any], list[Any]], float | None]
    quality: str
    recipe: dict[str, Any]
    calls: tuple[str, ...]
    settings: tuple[str, ...]


def index_of(method: str) -> str | None:
    """A method that needs an index ends in its name, as `external-mst` does."""
    last = method.rpartition("-")[2]
    return last if last in INDEXES else None


def _methods(call: str, without: tuple[str, ...] = ()) -> dict[str, str | None]:
    names = [name for name in wgsdb.methods(call) if name not in (*_ON_REQUEST, *without)]
    return {name: index_of(name) for name in sorted(names, key=lambda n: bool(index_of(n)))}


def _same(costs: list[Any], best: list[Any]) -> float:
    return float(costs == best)


def _cost_ratio(costs: list[Any], best: list[Any]) -> float | None:
    shared = min(len(costs), len(best))
    ours, theirs = sum(costs[:shared]), sum(best[:shared])
    if theirs:
        return float(ours / theirs)
    return 1.0 if shared and not ours else None


def _stretch(costs: list[Any], best: list[Any]) -> float | None:
    """The mean factor by which the nearest interval found exceeds each of the best front's."""
    if not costs or not best:
        return None
    return statistics.fmean(
        min(max(a / c if c else 1, b / d if d else 1) for a, b in costs) for c, d in best
    )


_BY_COST = _cost_ratio, "cost over the best found"
FAMILIES = {
    "reach": Family(
        _methods("reachable", without=("auto",)),
        workloads.draw_reach,
        _same,
        "share of answers that agree",
        {},
        ("reachable",),
        ("on",),
    ),
    "distance": Family(
        _methods("distance", without=("auto",)),
        workloads.draw_distance,
        *_BY_COST,
        {},
        ("distance",),
        (),
    ),
    "steiner": Family(
        _methods("connect"),
        workloads.draw_steiner,
        *_BY_COST,
        {},
        ("connect",),
        ("terminals", "k"),
    ),
    "keyword": Family(
        _methods("search") | dict.fromkeys(["auto+hubs", "connection+hubs"], "hubs"),
        workloads.draw_keyword,
        *_BY_COST,
        {"words": 20_000, "costs": True},
        ("search",),
        ("keywords", "holders", "k"),
    ),
    "twig": Family(
        _methods("match"),
        workloads.draw_twig,
        *_BY_COST,
        {"kinds": 8},
        ("match",),
        ("streams", "k"),
    ),
    "skyline": Family(
        _methods("skyline_paths"),
        workloads.draw_skyline,
        _stretch,
        "stretch over the best front found",
        {"intervals": 0.5},
        ("skyline_paths", "skyline_trees"),
        ("terminals", "k"),
    ),
}
