"""Queries: drawing them from a graph with a seed, and keeping them as JSON Lines.

Nodes are drawn evenly, at every size of graph.
"""

from __future__ import annotations

import json
import os
import random
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import wgsdb
from wgsdb.tools.experiments.settings import Settings

# How often a draw that gives nothing new is tried again, for each value that is wanted.
ATTEMPTS = 200
LONGEST_WALK = 3


class Query(NamedTuple):
    """A call of the database, such as `Query("connect", ([3, 14, 15],), {"k": 1})`."""

    call: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    timeout: float | None = None

    def ask(self, db: wgsdb.Database, **changes: Any) -> Any:
        """Put the query to the database, with further keywords such as `method`."""
        keywords = {"timeout": self.timeout} | self.keywords | changes
        return getattr(db, self.call)(*self.arguments, **keywords)

    def to_dict(self) -> dict[str, Any]:
        """A line of a workload file."""
        return {"call": self.call, "arguments": self.arguments, "keywords": self.keywords}


class Placed(NamedTuple):
    """A query, with the value of the sweep and the number of the generated graph that it is for."""

    query: Query
    sweep: Any = None
    graph: int = 0


class Sampler:
    """Seeded draws from a database, of which `graph` is a view."""

    def __init__(self, db: wgsdb.Database, graph: wgsdb.View, seed: int) -> None:
        self.db, self.graph = db, graph
        self.rng = random.Random(seed)
        self.info = db.info()
        if not self.info["edges"]:
            raise wgsdb.QueryError("an experiment needs a graph with edges")

    def edge(self) -> wgsdb.Edge:
        for attempt in range(ATTEMPTS):  # Removed edges leave gaps among the ids.
            try:
                return self.db.edge(self.rng.randrange(self.info["edges"] << attempt // 8))
            except wgsdb.NotFound:
                continue
        return next(self.db.edges())

    def number(self) -> int:
        draws = (self.rng.randrange(len(self.graph)) for _ in count())
        return next(number for number in draws if number in self.graph)

    def node(self) -> wgsdb.Id:
        return self.graph.id(self.number())

    def walk(self, number: int) -> int | None:
        """Where a random walk of a few arcs ends, or None if that is where it began."""
        end = number
        for _ in range(self.rng.randint(1, LONGEST_WALK)):
            if arcs := self.graph.arcs(end):
                end = self.rng.choice(arcs)[0]
        return None if end == number else end

    def distinct(self, draw: Callable[[], Any], wanted: int, what: str) -> list[Any]:
        """That many different values of `draw`, which gives None where it has none."""
        found = list(islice(_unique(draw() for _ in range(ATTEMPTS * wanted)), wanted))
        if len(found) < wanted:
            raise wgsdb.QueryError(f"this experiment needs a graph with more {what}")
        return found


def _unique(values: Iterator[Any]) -> Iterator[Any]:
    seen: set[Any] = {None}
    for value in values:
        if value not in seen:
            seen.add(value)
            yield value


def draw_reach(sample: Sampler, settings: Settings) -> Query:
    def value() -> Any:
        if settings.on.startswith("node."):
            node = sample.db.node(sample.node())
            return (node.attrs | {"cost": node.cost}).get(settings.on.removeprefix("node."))
        edge = sample.edge()
        return (edge.attrs | {"weight": edge.weight}).get(settings.on)

    low, high = sorted(sample.distinct(value, 1, f"values of {settings.on}")[0] for _ in range(2))
    keywords = {"low": low, "high": high, "on": settings.on, "directed": False}
    return Query("reachable", (sample.node(), sample.node()), keywords)


def draw_distance(sample: Sampler, settings: Settings) -> Query:
    return Query("distance", tuple(sample.distinct(sample.node, 2, "nodes")), {})


def draw_steiner(sample: Sampler, settings: Settings) -> Query:
    terminals = sample.distinct(sample.node, settings.terminals or 3, "nodes")
    return Query("connect", (terminals,), {"k": settings.k or 1})


def draw_keyword(sample: Sampler, settings: Settings) -> Query:
    most = settings.holders

    def word() -> str | None:
        words = [w for w in sample.db.node(sample.node()).text.lower().split() if w.isalpha()]
        drawn = sample.rng.choice(words) if words else None
        return None if drawn and most and len(sample.db.find(drawn, most + 1)) > most else drawn

    words = sample.distinct(word, settings.keywords, "text" if most is None else "rare words")
    return Query("search", (words,), {"k": settings.k or 10})


def draw_twig(sample: Sampler, settings: Settings) -> Query:
    """Grow a twig along random walks, so that it is likely to have a match."""

    def written(step: int, nodes: list[int], parents: list[int]) -> str | None:
        kind = sample.db.node(sample.graph.id(nodes[step])).kind
        below = [written(i, nodes, parents) for i, parent in enumerate(parents) if parent == step]
        if kind is None or None in below:
            return None
        name = kind if re.fullmatch("[A-Za-z]+", kind) else json.dumps(kind, ensure_ascii=False)
        branches = "".join(f"[//{branch}]" for branch in below[:-1])
        return f"{name}{branches}//{below[-1]}" if below else name

    def twig() -> str | None:
        nodes, parents = [sample.number()], [-1]
        for _ in range(4 * settings.streams):
            parent = sample.rng.randrange(len(nodes)) if len(nodes) > 2 else 0
            end = sample.walk(nodes[parent])
            if end is not None and end not in nodes:
                nodes.append(end)
                parents.append(parent)
            if len(nodes) > settings.streams:
                return written(0, nodes, parents)
        return None

    return Query("match", tuple(sample.distinct(twig, 1, "node kinds")), {"k": settings.k or 10})


def draw_skyline(sample: Sampler, settings: Settings) -> Query:
    has_columns = {"low", "high"} <= sample.info["columns"].keys()
    if not has_columns and "interval" not in (settings.options or {}):
        raise wgsdb.QueryError("this experiment needs the edge columns low and high")
    ends = sample.distinct(sample.node, settings.terminals or 2, "nodes")
    if len(ends) == 2:
        return Query("skyline_paths", tuple(ends), {"k": settings.k})
    return Query("skyline_trees", (ends,), {"k": settings.k})


def save_workload(path: str | os.PathLike[str], queries: Iterable[Placed]) -> None:
    try:
        with open(path, "w", encoding="utf-8") as file:
            for query, sweep, graph in queries:
                line = query.to_dict() | ({} if sweep is None else {"sweep": sweep})
                line |= {"graph": graph} if graph else {}
                print(json.dumps(wgsdb.display.jsonable(line)), file=file)
    except OSError as error:
        raise wgsdb.StorageError(f"cannot write {path}: {error.strerror}") from error


def load_workload(path: str | os.PathLike[str], calls: Collection[str]) -> list[Placed]:
    """What `save_workload` wrote. A line may make only one of `calls`."""
    try:
        with open(path, encoding="utf-8-sig") as file:
            lines = list(file)
    except (OSError, UnicodeError) as error:
        raise wgsdb.InputError(f"cannot read the workload {path}: {error}") from error
    queries = []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                queries.append(_parsed(json.loads(line), calls))
        except ValueError as error:
            cause = f"not JSON: {error.msg}" if isinstance(error, json.JSONDecodeError) else error
            raise wgsdb.InputError(f"{path}, line {number}: {cause}") from error
    if not queries:
        raise wgsdb.InputError(f"the workload {path} has no query")
    return queries


def _parsed(line: Any, calls: Collection[str]) -> Placed:
    if not isinstance(line, dict) or not isinstance(line.get("arguments"), list):
        raise ValueError('a query is an object with "call" and a list of "arguments"')
    if unknown := line.keys() - {"call", "arguments", "keywords", "sweep", "graph"}:
        raise ValueError(f"unknown key {min(unknown)!r}")
    if line.get("call") not in calls:
        raise ValueError(f"the call must be {' or '.join(calls)}, got {line.get('call')!r:.80}")
    keywords = line.get("keywords", {})
    if not isinstance(keywords, dict) or keywords.keys() & {"method", "timeout"}:
        raise ValueError('"keywords" must be an object, without "method" or "timeout"')
    if type(graph := line.get("graph", 0)) is not int or graph < 0:
        raise ValueError('"graph" must be a whole number, 0 or more')
    return Placed(Query(line["call"], tuple(line["arguments"]), keywords), line.get("sweep"), graph)
