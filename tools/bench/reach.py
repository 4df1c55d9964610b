"""Range reachability: the span index against SciPy and NetworkX, and every method's answers."""

from __future__ import annotations

import gzip
from collections.abc import Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components

import wgsdb
from wgsdb.tools.bench._harness import Array, Bench, agree, fastest, scipy_matrix, timed

# The size of the Facebook graph of Qiao and others, with times rounded to hours.
NODES, EDGES, WEIGHTS = 63_731, 440_384, 19_657
# Each real graph's file, its delimiter, and its columns of source, target and weight.
REAL = {
    "CollegeMsg": ("temporal/CollegeMsg.txt", None, (0, 1, 2)),
    "Bitcoin OTC": ("temporal/soc-sign-bitcoinotc.csv", ",", (0, 1, 3)),
    "Oldenburg": ("roads/OL.cedge", None, (1, 2, 3)),
    "San Joaquin": ("roads/TG.cedge", None, (1, 2, 3)),
    "California": ("roads/cal.cedge", None, (1, 2, 3)),
}
METHODS = ("span", "balanced", "edge", "mst", "external-mst", "bfs", "dfs", "bidirectional")


class Edges(NamedTuple):
    sources: Array
    targets: Array
    weights: Array


class Queries(NamedTuple):
    sources: Array
    targets: Array
    lows: Array
    highs: Array

    def rows(self, count: int) -> list[tuple[Any, ...]]:
        return list(zip(*(column[:count].tolist() for column in self), strict=True))

    def ask(self, db: wgsdb.Database, method: str = "auto") -> Array:
        sources, targets, lows, highs = self
        return db.reachable_many(sources, targets, low=lows, high=highs, method=method)


def run(bench: Bench) -> None:
    scale = 20 if bench.quick else 1
    edges = random_edges(NODES // scale, EDGES // scale, WEIGHTS // scale)
    span_index(bench, "random", edges, has_targets=True)
    floats = np.random.default_rng(1).random(WEIGHTS)[edges.weights]
    span_index(bench, "random, floats", edges._replace(weights=floats), has_targets=True)
    every_method(bench)
    for name, real in real_graphs(bench):
        span_index(bench, name, real, has_targets=False)


def span_index(bench: Bench, name: str, edges: Edges, has_targets: bool) -> None:
    def report(what: str, value: float, detail: str = "", **target: float) -> None:
        bench.report(f"{name}: {what}", value, detail, **(target if has_targets else {}))

    db, matrix = bench.load_arrays(*edges), scipy_matrix(*edges, directed=True)
    build = fastest(lambda: db.create_index("span"))
    peer = fastest(lambda: connected_components(matrix, directed=False))
    size = db.info()["indexes"][0]["bytes"]
    report("span bytes per edge", size / len(edges.weights), at_most=40)
    report("build, in SciPy component labellings", build / peer, f"{build:.3f} s", at_most=20)

    queries = random_queries(edges, 2000 if bench.quick else 100_000)
    found, rows = queries.ask(db), queries.rows(20_000)
    report("span pages per query", np.mean(pages(db, rows[:2000], "span")).item(), at_most=8)
    sample = rows[: 20 if bench.quick else 200]
    peer, expected = ask_networkx(edges, sample)
    agree(found[: len(sample)], expected, f"span and NetworkX on {name}")
    one = fastest(lambda: [db.reachable(s, t, low=x, high=y) for s, t, x, y in rows]) / len(rows)
    many = fastest(lambda: queries.ask(db)) / len(found)
    for call, seconds, least in (("reachable", one, 500), ("reachable_many", many, 2000)):
        detail = f"{seconds * 1e6:.2f} against {peer * 1e6:,.0f} microseconds"
        report(f"{call}, times faster than NetworkX", peer / seconds, detail, at_least=least)

    checked, expected_many = labelled_queries(edges, len(found), ranges=100)
    wrong = int(np.sum(checked.ask(db) != expected_many))
    report("wrong span answers", wrong, f"of {len(found):,}", at_most=0)


def every_method(bench: Bench) -> None:
    """The graph is smaller, since the paper's indexes hold a forest for each distinct weight."""
    edges = random_edges(*((300, 900, 20) if bench.quick else (3000, 9000, 200)))
    db = bench.load_arrays(*edges)
    for name in METHODS[:4]:
        size = db.create_index(name)["bytes"]
        bench.report(f"small: {name} bytes per edge", size / len(edges.weights))
    queries, expected = labelled_queries(edges, 2000 if bench.quick else 100_000, ranges=500)
    for method in METHODS:
        seconds, found = timed(lambda: queries.ask(db, method))  # noqa: B023
        detail = f"of {len(found):,}, at {seconds / len(found) * 1e6:.2f} microseconds each"
        wrong = int(np.sum(found != expected))
        bench.report(f"small: wrong {method} answers", wrong, detail, at_most=0)
    rows = random_queries(edges, 2000).rows(2000)
    bench.report(
        "small: most balanced pages in a query", max(pages(db, rows, "balanced")), at_most=4
    )
    db.create_index("balanced", offsets_in_memory=True)
    bench.report("small: with offsets in memory", max(pages(db, rows, "balanced")), at_most=2)


def pages(db: wgsdb.Database, rows: list[tuple[Any, ...]], method: str) -> list[int]:
    counts = []
    for s, t, low, high in rows:
        with db.measure() as io:
            db.reachable(s, t, low=low, high=high, method=method)
        counts.append(io.by_structure.get(method, 0))
    return counts


def ask_networkx(edges: Edges, rows: list[tuple[Any, ...]]) -> tuple[float, list[bool]]:
    """The seconds that a query takes on a filtered view, and the answers."""
    weights: dict[int, dict[int, list[float]]] = {}
    for a, b, weight in zip(*(column.tolist() for column in edges), strict=True):
        parallel = weights.setdefault(a, {}).setdefault(b, [])
        weights.setdefault(b, {})[a] = parallel
        parallel.append(weight)
    graph = nx.Graph((a, b) for a in weights for b in weights[a])

    def has_path(s: int, t: int, low: float, high: float) -> bool:
        def usable(a: int, b: int) -> bool:
            for weight in weights[a][b]:  # noqa: SIM110 (`any` would slow the peer down.)
                if low <= weight <= high:
                    return True
            return False

        return bool(nx.has_path(nx.subgraph_view(graph, filter_edge=usable), s, t))

    seconds, found = timed(lambda: [has_path(*row) for row in rows])
    return seconds / len(rows), found


def random_edges(nodes: int, edges: int, weights: int) -> Edges:
    random = np.random.default_rng(0)
    sources, targets = random.integers(nodes, size=(2, edges))
    return Edges(sources, targets, random.permutation(edges) % weights)


def random_queries(edges: Edges, count: int) -> Queries:
    """Each bound is a weight, or as likely lies halfway to the next one."""
    random = np.random.default_rng(2)
    nodes, weights = np.union1d(edges.sources, edges.targets), np.unique(edges.weights)
    bounds = np.concatenate([weights, (weights[:-1] + weights[1:]) / 2])
    lows, highs = np.sort(random.choice(bounds, (2, count)), axis=0)
    return Queries(random.choice(nodes, count), random.choice(nodes, count), lows, highs)


def labelled_queries(edges: Edges, count: int, ranges: int) -> tuple[Queries, Array]:
    """Queries that share a number of ranges, and their answers from SciPy's components."""
    from scipy.sparse import coo_array

    queries, expected = random_queries(edges, count), np.zeros(count, bool)
    size = max(edges.sources.max(), edges.targets.max()) + 1
    for part in np.array_split(np.arange(count), ranges):
        low = queries.lows[part] = queries.lows[part[0]]
        high = queries.highs[part] = queries.highs[part[0]]
        kept = (low <= edges.weights) & (edges.weights <= high)
        ends = edges.sources[kept], edges.targets[kept]
        matrix = coo_array((np.ones(len(ends[0])), ends), shape=(size, size))
        labels = connected_components(matrix, directed=False)[1]
        expected[part] = labels[queries.sources[part]] == labels[queries.targets[part]]
    return queries, expected


def real_graphs(bench: Bench) -> Iterator[tuple[str, Edges]]:
    for name, (file, delimiter, columns) in list(REAL.items())[: 1 if bench.quick else None]:
        path = bench.data(file)
        with path.open() if path.exists() else gzip.open(f"{path}.gz", "rt") as lines:
            sources, targets, weights = np.loadtxt(lines, delimiter=delimiter, usecols=columns).T
        if np.all(weights % 1 == 0):
            weights = weights.astype(np.int64)
        yield name, Edges(sources.astype(np.int64), targets.astype(np.int64), weights.copy())
