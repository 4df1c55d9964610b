"""STAR against its baselines, how little of a large file it reads, and `paths` against NetworkX."""

from __future__ import annotations

import itertools
import random
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, grid_edges, timed

TAXONOMY = ["hypernym", "instance_hypernym"]


def run(bench: Bench) -> None:
    nearby_terminals(bench)
    wordnet(bench)
    road_paths(bench)


def nearby_terminals(bench: Bench) -> None:
    side, rng = 300 if bench.quick else 1000, np.random.default_rng(0)
    sources, targets = grid_edges(side)
    db = bench.load_arrays(sources, targets, rng.integers(1, 100, len(sources)))
    shares = []
    for row, column in rng.integers(20, side - 20, (20, 2)).tolist():
        corners = [(0, 0), (10, 10), (-10, 10), (-10, -10), (10, -10)]
        terminals = [(row + down) * side + column + right for down, right in corners]
        with db.measure() as io:
            db.connect(terminals, method="star")
        shares.append(100 * io.pages / (db.info()["bytes"] / 4096))
    bench.report(
        "star, 5 terminals 20 steps apart: % of the file's pages",
        max(shares),
        f"the most of 20 queries on a grid of {side * side:,} nodes",
        at_most=None if bench.quick else 2,
    )


def wordnet(bench: Bench) -> None:
    db = bench.load(bench.data("wordnet/edges.csv.gz"), bench.data("wordnet/nodes.csv.gz"))
    db.create_index("blinks", block_size=16)
    nouns = [node.id for node in db.nodes() if node.kind == "noun"]
    rng = random.Random(0)
    for size in (3, 6):
        queries = [rng.sample(nouns, size) for _ in range(5 if bench.quick else 100)]
        _measure(bench, db, queries, method="star", taxonomy=TAXONOMY)
        edges = {"taxonomy": _measure(bench, db, queries, method="star-paper", taxonomy=TAXONOMY)}
        for method in ("star", "star-paper", "dnh", "banks1", "banks2", "blinks"):
            edges[method] = _measure(bench, db, queries, method=method)
        bench.report(
            f"WordNet, {size} nouns: edges read by banks1 / by star-paper with taxonomy",
            edges["banks1"] / edges["taxonomy"],
        )


def _measure(bench: Bench, db: wgsdb.Database, queries: list[Any], **options: Any) -> float:
    """Report a method's means, and return the edges that it reads per query."""
    with db.measure() as io:
        cost = fmean(db.connect(terminals, **options)[0].cost for terminals in queries)
    name = options["method"] + " with taxonomy" * ("taxonomy" in options)
    bench.report(
        f"WordNet, {len(queries[0])} nouns: edges read by {name}",
        io.edges / len(queries),
        f"cost {cost:.2f}, {1000 * io.seconds / len(queries):.1f} ms",
    )
    return io.edges / len(queries)


def road_paths(bench: Bench) -> None:
    graph = nx.Graph()
    with bench.data("roads/OL.cedge").open() as lines:
        graph.add_weighted_edges_from(
            (int(a), int(b), float(length)) for _, a, b, length in map(str.split, lines)
        )
    db = bench.load(list(graph.edges(data="weight")))
    rng, k, ratios = random.Random(0), 10 if bench.quick else 100, []
    for _ in range(1 if bench.quick else 3):
        ratios.append(_speedup(db, graph, *rng.sample(sorted(graph), 2), k=k))
    bench.report(
        f"paths(k={k}) on Oldenburg's roads: times faster than NetworkX",
        min(ratios),
        f"the least of {len(ratios)} random pairs; the most is {max(ratios):,.0f}",
        at_least=20,
    )


def _speedup(db: wgsdb.Database, graph: Any, *ends: int, k: int) -> float:
    db.paths(ends[0], ends[1], 1)  # Imports the kernel.
    ours, paths = timed(lambda: db.paths(ends[0], ends[1], k))
    lazy = nx.shortest_simple_paths(graph, *ends, "weight")
    theirs, expected = timed(lambda: list(itertools.islice(lazy, k)))
    costs = [nx.path_weight(graph, path, "weight") for path in expected]
    agree([path.cost for path in paths], costs, f"the paths between {ends}")
    return theirs / ours
