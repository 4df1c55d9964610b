"""The five query families: their methods, their seeded workloads, and how answers are scored."""

from __future__ import annotations

import json
import random
import re
import statistics
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import wgsdb
from wgsdb.tools.experiments.settings import Settings

# Past this many nodes a scan is slow, and nodes are drawn as the ends of random edges instead.
LARGEST_SCAN = 300_000


class Query(NamedTuple):
    call: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Family(NamedTuple):
    """`methods` maps each to the index that it needs; `name+index` runs `name` with an index.

    `score` compares a method's costs with the best known, and is 1 when they are as good.
    `recipe` is what a generated graph needs besides its shape.
    """

    methods: dict[str, str | None]
    workload: Callable[[Sampler, Settings], Query]
    score: Callable[[list[Any], list[Any]], float | None]
    quality: str
    recipe: dict[str, Any]


class Sampler:
    """Seeded draws from a database."""

    def __init__(self, db: wgsdb.Database, seed: int) -> None:
        self.db = db
        self.rng = random.Random(seed)
        self.info = db.info()
        if not self.info["edges"]:
            raise wgsdb.QueryError("an experiment needs a graph with edges")
        self._nodes = None
        if self.info["nodes"] <= LARGEST_SCAN:
            self._nodes = [node.id for node in db.nodes()]

    def edge(self) -> wgsdb.Edge:
        for attempt in count():  # Removed edges leave gaps among the ids.
            try:
                return self.db.edge(self.rng.randrange(self.info["edges"] << attempt // 8))
            except wgsdb.NotFound:
                if attempt > 200:
                    break
        return next(self.db.edges())

    def node(self) -> wgsdb.Id:
        if self._nodes is not None:
            return self.rng.choice(self._nodes)
        edge = self.edge()
        return self.rng.choice([edge.source, edge.target])

    def distinct(self, draw: Callable[[], Any], wanted: int, what: str) -> list[Any]:
        """That many different values of `draw`, which gives None where it has none."""
        found = list(islice(_unique(draw() for _ in range(200 * wanted)), wanted))
        if len(found) < wanted:
            raise wgsdb.QueryError(f"this experiment needs a graph with more {what}")
        return found


def _unique(values: Iterator[Any]) -> Iterator[Any]:
    seen: set[Any] = {None}
    for value in values:
        if value not in seen:
            seen.add(value)
            yield value


def _reach(sample: Sampler, settings: Settings) -> Query:
    def value() -> Any:
        if settings.on.startswith("node."):
            node = sample.db.node(sample.node())
            return (node.attrs | {"cost": node.cost}).get(settings.on.removeprefix("node."))
        edge = sample.edge()
        return (edge.attrs | {"weight": edge.weight}).get(settings.on)

    low, high = sorted(sample.distinct(value, 1, f"values of {settings.on}")[0] for _ in range(2))
    keywords = {"low": low, "high": high, "on": settings.on, "directed": False}
    return Query("reachable", (sample.node(), sample.node()), keywords)


def _steiner(sample: Sampler, settings: Settings) -> Query:
    terminals = sample.distinct(sample.node, settings.terminals or 3, "nodes")
    return Query("connect", (terminals,), {"k": settings.k or 1})


def _keyword(sample: Sampler, settings: Settings) -> Query:
    def word() -> str | None:
        words = [w for w in sample.db.node(sample.node()).text.lower().split() if w.isalpha()]
        return sample.rng.choice(words) if words else None

    return Query(
        "search", (sample.distinct(word, settings.keywords, "text"),), {"k": settings.k or 10}
    )


def _twig(sample: Sampler, settings: Settings) -> Query:
    def step() -> str:
        (kind,) = sample.distinct(lambda: sample.db.node(sample.node()).kind, 1, "node kinds")
        return kind if re.fullmatch("[A-Za-z]+", kind) else json.dumps(kind, ensure_ascii=False)

    return Query("match", (f"{step()}[//{step()}]//{step()}",), {"k": settings.k or 10})


def _skyline(sample: Sampler, settings: Settings) -> Query:
    if not {"low", "high"} <= sample.info["columns"].keys():
        raise wgsdb.QueryError("this experiment needs the edge columns low and high")
    ends = sample.distinct(sample.node, settings.terminals or 2, "nodes")
    if len(ends) == 2:
        return Query("skyline_paths", tuple(ends), {"k": settings.k})
    return Query("skyline_trees", (ends,), {"k": settings.k})


def _same(costs: list[Any], best: list[Any]) -> float:
    return float(costs == best)


def _cost_ratio(costs: list[Any], best: list[Any]) -> float | None:
    shared = min(len(costs), len(best))
    ours, theirs = sum(costs[:shared]), sum(best[:shared])
    return ours / theirs if theirs else 1.0 if shared and not ours else None


def _stretch(costs: list[Any], best: list[Any]) -> float | None:
    """The mean factor by which the nearest interval found exceeds each of the best front's."""
    if not costs or not best:
        return None
    return statistics.mean(
        min(max(a / c if c else 1, b / d if d else 1) for a, b in costs) for c, d in best
    )


FAMILIES = {
    "reach": Family(
        {
            **dict.fromkeys(["dfs", "bfs", "bidirectional"]),
            "mst": "mst",
            "external-mst": "mst",
            "edge": "edge",
            "balanced": "balanced",
            "span": "span",
        },
        _reach,
        _same,
        "share of answers that agree",
        {},
    ),
    "steiner": Family(
        {
            **dict.fromkeys(["auto", "exact", "star", "dnh", "dpbf", "banks1", "banks2"]),
            "blinks": "blinks",
        },
        _steiner,
        _cost_ratio,
        "cost over the best found",
        {},
    ),
    "keyword": Family(
        {
            **dict.fromkeys(["auto", "exact", "connection", "content"]),
            **dict.fromkeys(["auto+hubs", "connection+hubs"], "hubs"),
        },
        _keyword,
        _cost_ratio,
        "cost over the best found",
        {"words": 20_000, "costs": True},
    ),
    "twig": Family(
        dict.fromkeys(["auto", "hr-join", "m-way"]),
        _twig,
        _cost_ratio,
        "cost over the best found",
        {"kinds": 8},
    ),
    "skyline": Family(
        dict.fromkeys(["auto", "exact", "skynet"]),
        _skyline,
        _stretch,
        "stretch over the best front found",
        {"intervals": 0.5},
    ),
}
