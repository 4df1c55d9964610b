"""The trials of `release`, one for each line of standard input. It uses only the API of 0.1.0."""

from __future__ import annotations

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

import wgsdb

folder, data, scale = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
opened: dict[str, wgsdb.Database] = {}
SIDE, NODES = 700 // scale, 200_000 // scale
WORDS = ["mining", "graph", "query", "learning", "index", "web", "han", "vldb", "stream", "text"]
TWIGS = [
    'author[contains("han")]/paper/author',
    'paper[contains("skyline")][/author]//paper[contains("graph")]',
    'author[contains("faloutsos")]//author[contains("yu")]',
]


def edge_file(name: str) -> Path:
    path, rng = folder / f"{name}.csv", np.random.default_rng(1)
    if not path.exists():
        nodes = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
        sources = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
        targets = np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])
        if name != "grid":
            sources, targets = rng.integers(NODES, size=(2, 7 * NODES))
        ends = {"source": sources, "target": targets}
        if name == "text":
            ends = {end: np.char.add("node-", ids.astype(str)) for end, ids in ends.items()}
        csv.write_csv(pa.table(ends | {"weight": rng.integers(1, 10_000, len(sources))}), path)
    return path


def load(name: str, *files: Path, **options: Any) -> int:
    """A new database, which later trials use under `name`."""
    if name in opened:
        opened.pop(name).close()
    (folder / f"{name}.wgs").unlink(missing_ok=True)
    opened[name] = wgsdb.open(folder / f"{name}.wgs")
    opened[name].load(*files, **options)
    return int(opened[name].info()["edges"])


def ask(name: str, count: int, size: int, query: Callable[..., Any]) -> Callable[[], float]:
    """`query(db, *nodes)` for seeded nodes. Its figure is the sum of the first answers' costs."""
    db, rng = opened[name], random.Random(1)
    ids = sorted(db.ids("", 250_000), key=str)
    groups = [rng.sample(ids, size) for _ in range(count)] if name != "grid" else []
    groups = groups or [rng.sample(range(SIDE * SIDE), size) for _ in range(count)]
    return lambda: sum(cost_of(query(db, *nodes)) for nodes in groups)


def cost_of(result: Any) -> float:
    if isinstance(result, wgsdb.Ranked):
        result = result[0] if len(result) else 0
    cost = getattr(result, "cost", result) or 0
    cost = sum(cost) if isinstance(cost, tuple) else cost
    return float(cost) if cost < np.inf else 0


def search(objective: str) -> float:
    rng, db = random.Random(2), opened["dblp"]
    return sum(cost_of(db.search(rng.sample(WORDS, 3), objective=objective)) for _ in range(15))


def commits() -> int:
    for number in range(100):
        with opened["text"].write() as tx:
            tx.add_edge(f"node-{number}", f"node-{number + 1}", 5)
    return 0


def start() -> int:
    words = [sys.executable, "-m", "wgsdb", str(folder / "random.wgs"), "path", "1", "2"]
    return sum(subprocess.run(words, capture_output=True, cwd=folder).returncode for _ in range(3))


def reach_many() -> Callable[[], float]:
    db = opened["random"]
    ids = np.array(sorted(db.ids("", 250_000)))
    sources, targets = np.random.default_rng(3).choice(ids, (2, 200_000 // scale))
    return lambda: int(db.reachable_many(sources, targets, low=2000, high=4000).sum())


def prepared(work: Callable[..., Any], *arguments: Any, **options: Any) -> Callable[[], Any]:
    return lambda: work(*arguments, **options)


def index(name: str, kind: str) -> Callable[[], float]:
    return lambda: opened[name].create_index(kind)["stale"]


# Each makes what is timed. They run in this order.
TRIALS: dict[str, Callable[[], Callable[[], Any]]] = {
    "load a grid": lambda: prepared(load, "grid", edge_file("grid")),
    "load random edges": lambda: prepared(load, "random", edge_file("random")),
    "load text ids": lambda: prepared(load, "text", edge_file("text")),
    "load DBLP": lambda: prepared(
        load, "dblp", *(data / f"dblp/{n}.csv.gz" for n in ("edges", "nodes"))
    ),
    "load Chicago": lambda: prepared(
        load, "roads", data / "roads/chicago_regional.csv.gz", directed=True
    ),
    "distances, grid": lambda: ask("grid", 3, 1, lambda db, s: len(db.distances(s))),
    "distances, random": lambda: ask("random", 3, 1, lambda db, s: len(db.distances(s))),
    "distance, grid": lambda: ask("grid", 10, 2, wgsdb.Database.distance),
    "distance, random": lambda: ask("random", 500, 2, wgsdb.Database.distance),
    "path, roads": lambda: ask("roads", 200, 2, wgsdb.Database.path),
    "paths, roads": lambda: ask("roads", 20, 2, lambda db, s, t: db.paths(s, t, 50)),
    "nearest": lambda: ask("random", 500, 1, wgsdb.Database.nearest),
    "reachable by search": lambda: ask(
        "random", 300, 2, lambda db, s, t: db.reachable(s, t, high=2000)
    ),
    "build span": lambda: index("random", "span"),
    "reachable by span": lambda: ask(
        "random", 30_000, 2, lambda db, s, t: db.reachable(s, t, low=2000, high=4000)
    ),
    "reachable_many": reach_many,
    "connect": lambda: ask("dblp", 10, 5, lambda db, *nodes: db.connect(nodes)),
    "connect by STAR, roads": lambda: ask(
        "roads", 10, 6, lambda db, *nodes: db.connect(nodes, method="star")
    ),
    "search": lambda: prepared(search, "edge"),
    "search, combined": lambda: prepared(search, "combined"),
    "match": lambda: lambda: sum(cost_of(opened["dblp"].match(twig)) for twig in TWIGS * 3),
    "skyline paths": lambda: ask("roads", 20, 2, wgsdb.Database.skyline_paths),
    "skyline trees": lambda: ask("roads", 3, 3, lambda db, *nodes: db.skyline_trees(nodes)),
    "build hubs": lambda: index("dblp", "hubs"),
    "distance by hubs": lambda: ask("dblp", 20_000, 2, wgsdb.Database.distance),
    "one-edge commits": lambda: commits,
    "a command from its start": lambda: start,
}

if __name__ == "__main__":
    print(json.dumps(list(TRIALS)), flush=True)
    ready: dict[str, Callable[[], Any]] = {}
    for line in sys.stdin:
        name = json.loads(line)
        work = ready[name] = ready.get(name) or TRIALS[name]()
        began = time.perf_counter()
        figure = work()
        print(json.dumps([time.perf_counter() - began, figure]), flush=True)
