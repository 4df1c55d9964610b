"""Skylines, in SciPy single-source Dijkstras on the same graph."""

from __future__ import annotations

import random
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.sparse.csgraph import dijkstra

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest, scipy_matrix, timed
from wgsdb.tools.generate import Recipe, generate


def run(bench: Bench) -> None:
    scale = 100 if bench.quick else 1
    grid = wgsdb.open(bench.folder / "grid.wgs")
    generate(grid, "grid", nodes=90_000 // scale, intervals=0.3)
    _paths(bench, "grid", grid, "auto", 41, at_most=1.5)
    rng = np.random.default_rng(1)
    _trees(bench, scale, "summary, a quarter ranges", lambda size: rng.geometric(0.75, size))
    _trees(bench, scale, "summary, most ranges", lambda size: rng.integers(1, 6, size))
    for name in ["chicago.csv", "chicago_regional.csv.gz"][: 1 if bench.quick else 2]:
        roads = bench.load(bench.data(f"roads/{name}"), directed=True)
        _paths(bench, name.partition(".")[0], roads, "auto", 41)
        _paths(bench, name.partition(".")[0], roads, "skynet", 9)
        _paths(bench, f"{name.partition('.')[0]}, low against length", roads, "pareto", 41)


def _peer(db: wgsdb.Database) -> tuple[list[Any], Callable[[int], Any], float]:
    """The node ids, SciPy's search over the low ends, and its median time."""
    edges = np.array([(e.source, e.target, e.attrs["low"]) for e in db.edges()])
    sources, targets = edges[:, 0].astype(int), edges[:, 1].astype(int)
    matrix = scipy_matrix(sources, targets, edges[:, 2], db.info()["directed"])
    ids = np.union1d(sources, targets).tolist()

    def search(source: int) -> Any:
        return dijkstra(matrix, indices=source)

    sample = random.Random(0).sample(ids, 9)
    return ids, search, statistics.median(fastest(partial(search, id)) for id in sample)


def _paths(
    bench: Bench,
    name: str,
    db: wgsdb.Database,
    method: str,
    count: int,
    at_most: float | None = None,
) -> None:
    ids, search, peer = _peer(db)
    rng, seconds, sizes = random.Random(1), [], []

    def front(ends: list[int]) -> list[wgsdb.Path]:
        if method == "pareto":
            return list(db.pareto_paths(ends[0], ends[1], ("low", "length")))
        return list(db.skyline_paths(*ends, method=method))  # type: ignore[arg-type]

    for _ in range(count):
        ends = rng.sample(ids, 2)
        paths = front(ends)
        agree(paths[0].cost[0] if paths else np.inf, search(ends[0])[ends[1]], "the least low end")
        seconds.append(timed(partial(front, ends))[0])
        sizes.append(len(paths))
    median = statistics.median(seconds)
    detail = f"{median * 1e3:.1f} ms; a median front of {statistics.median(sizes):g} paths"
    bench.report(f"{name}, whole front by {method}", median / peer, detail, at_most)


def _trees(bench: Bench, scale: int, name: str, repeats: Callable[[int], Any]) -> None:
    """Random groups of a power-law graph whose edges, with weights 1 to 100, are repeated."""
    nodes, groups = 60_000 // scale, 5000 // scale
    edges = pa.Table.from_batches(Recipe("power-law", nodes, 102_000 // scale).edge_batches())
    rng = np.random.default_rng(1)
    repeated = edges.take(np.repeat(np.arange(len(edges)), repeats(len(edges))))
    whole = bench.load(
        repeated.set_column(2, "weight", pa.array(rng.integers(1, 101, len(repeated)))),
        pa.table({"id": np.arange(nodes), "group": rng.integers(groups, size=nodes)}),
    )
    whole.summarize(bench.folder / name, by="group")
    db = wgsdb.open(bench.folder / name)
    ids, _, peer = _peer(db)
    for terminals in range(3, 7):
        queries = [random.Random(seed).sample(ids, terminals) for seed in range(3)]
        runs = [timed(partial(_whole, db, query)) for query in queries]
        median = statistics.median(seconds for seconds, _ in runs)
        detail = (
            f"{median:.2f} s; a median front of {statistics.median(len(r) for _, r in runs)}; "
            f"{sum(front.exact for _, front in runs)} of {len(runs)} exact"
        )
        bench.report(f"{name}, trees for {terminals}", median / peer, detail, at_most=100)


def _whole(db: wgsdb.Database, terminals: list[int]) -> wgsdb.Ranked[Any]:
    front = db.skyline_trees(terminals)
    len(front)
    return front
