"""Range reachability: the span index against SciPy and NetworkX, and every method's answers."""

import gzip
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

import wgsdb
from wgsdb.tools.bench._graphs import COLUMNS, edge_arrays, pages_read
from wgsdb.tools.bench._harness import Array, Bench, agree, scipy_matrix
from wgsdb.tools.bench._timing import duration, timed
from wgsdb.tools.generate import Recipe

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

    def load(self, bench: Bench) -> wgsdb.Database:
        return bench.load(pa.table(list(self), names=COLUMNS))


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
    edges = Edges(*edge_arrays(paper_sized(bench)))
    floats = np.random.default_rng(1).random(WEIGHTS + 1)[edges.weights]
    for name, graph in {"random": edges, "random, floats": edges._replace(weights=floats)}.items():
        with bench.part():
            span_index(bench, name, graph, has_targets=True)
    with bench.part():
        every_method(bench)
    for name in list(REAL)[: 1 if bench.quick else None]:
        with bench.part():
            span_index(bench, name, real_graph(bench, name), has_targets=False)


def paper_sized(bench: Bench, times: int = 1) -> Recipe:
    return bench.recipe("random", times * NODES, times * EDGES, weights=bench.scaled(WEIGHTS))


def span_index(bench: Bench, name: str, edges: Edges, has_targets: bool) -> None:
    from scipy.sparse.csgraph import connected_components

    def target(value: float) -> float | None:
        return value if has_targets else None

    db, matrix = edges.load(bench), scipy_matrix(*edges, directed=True)
    build, labelling = bench.by_turns(
        partial(db.create_index, "span"), partial(connected_components, matrix, directed=False)
    )
    size = build.answers[0]["bytes"] / len(edges.weights)
    bench.report(f"{name}: span bytes per edge", size, at_most=target(40))
    what = f"{name}: build, in SciPy component labellings"
    bench.ratio(what, build, labelling, at_most=target(20))

    queries = random_queries(edges, bench.scaled(100_000))
    rows, has_path = queries.rows(20_000), networkx_query(edges)
    sample = rows[: bench.scaled(200)]
    mean = np.mean(pages(db, rows[:2000], "span")).item()
    bench.report(f"{name}: span pages per query", mean, at_most=target(8))
    one, many, peer = bench.by_turns(
        partial(ask_each, db, rows),
        partial(queries.ask, db),
        lambda: [has_path(*row) for row in sample],
        rounds=4,
    )
    agree(one.answers[0], many.answers[0][: len(rows)], f"one query and many on {name}")
    agree(one.answers[0][: len(sample)], peer.answers[0], f"span and NetworkX on {name}")
    for call, ours, least in (("reachable", one, 500), ("reachable_many", many, 2000)):
        each = peer / len(sample), ours / len(ours.answers[0])
        bench.ratio(f"{name}: {call}, times faster than NetworkX", *each, at_least=target(least))

    checked, expected = labelled_queries(edges, len(queries.lows), ranges=100)
    wrong = int(np.sum(checked.ask(db) != expected))
    bench.report(f"{name}: wrong span answers", wrong, f"of {len(expected):,}", target(0))


def every_method(bench: Bench) -> None:
    """The graph is smaller, since the paper's indexes hold a forest for each distinct weight."""
    nodes, weights = (300, 20) if bench.quick else (3000, 200)
    edges = Edges(*edge_arrays(Recipe("random", nodes, 3 * nodes, weights)))
    db = edges.load(bench)
    for name in METHODS[:4]:
        size = db.create_index(name)["bytes"]
        bench.report(f"small: {name} bytes per edge", size / len(edges.weights))
    queries, expected = labelled_queries(edges, bench.scaled(100_000), ranges=500)
    for method in METHODS:
        seconds, found = timed(queries.ask, db, method)
        detail = f"of {len(found):,}, at {duration(seconds / len(found))} each"
        wrong = int(np.sum(found != expected))
        bench.report(f"small: wrong {method} answers", wrong, detail, at_most=0)
    rows = random_queries(edges, 2000).rows(2000)
    bench.report("small: most balanced pages", max(pages(db, rows, "balanced")), at_most=4)
    db.create_index("balanced", offsets_in_memory=True)
    bench.report("small: with offsets in memory", max(pages(db, rows, "balanced")), at_most=2)


def ask_each(db: wgsdb.Database, rows: list[tuple[Any, ...]]) -> list[bool]:
    return [db.reachable(s, t, low=low, high=high) for s, t, low, high in rows]


def pages(db: wgsdb.Database, rows: list[tuple[Any, ...]], method: str) -> list[int]:
    def ask(s: int, t: int, low: float, high: float) -> bool:
        return db.reachable(s, t, low=low, high=high, method=method)

    return pages_read(db, ask, rows, method)


def networkx_query(edges: Edges) -> Callable[..., bool]:
    """NetworkX's `has_path` on a filtered view."""
    import networkx as nx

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

    return has_path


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
    from scipy.sparse.csgraph import connected_components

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


def real_graph(bench: Bench, name: str) -> Edges:
    file, delimiter, columns = REAL[name]
    path = bench.data(file)
    with path.open() if path.exists() else gzip.open(f"{path}.gz", "rt") as lines:
        sources, targets, weights = np.loadtxt(lines, delimiter=delimiter, usecols=columns).T
    if np.all(weights % 1 == 0):
        weights = weights.astype(np.int64)
    return Edges(sources.astype(np.int64), targets.astype(np.int64), weights.copy())
