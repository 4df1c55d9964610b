"""`connect` on the PACE 2018 instances and on DBLP, against their optima and NetworkX.

Each track is sampled evenly. Set WGSDB_BENCH_ALL=1 to run every instance.
"""

from __future__ import annotations

import csv
import gc
import os
import random
from collections.abc import Iterator
from functools import partial
from statistics import mean
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, grid_edges, timed

TIMEOUT = 2


def run(bench: Bench) -> None:
    surroundings(bench)
    dblp(bench)
    few_terminals(bench)
    track_1(bench)
    track_2(bench)
    track_3(bench)


def surroundings(bench: Bench) -> None:
    side = 150 if bench.quick else 1000
    sources, targets = grid_edges(side)
    weights = np.random.default_rng(0).integers(1, 100, len(sources))
    middle = side * (side + 1) // 2
    with bench.load_arrays(sources, targets, weights) as db:
        for steps in ([0, 20, 20 * side], [0, 20, 20 * side, -20, -20 * side]):
            with db.measure() as io:
                db.connect([middle + step for step in steps])
            what = f"{len(steps)} terminals 20 steps apart on a grid, % of the file's pages"
            bench.report(what, 100 * io.pages * 4096 / db.info()["bytes"], at_most=2)


def dblp(bench: Bench) -> None:
    import networkx as nx

    rng, queries = random.Random(0), 1 if bench.quick else 4
    with bench.load(bench.data("dblp/edges.csv.gz")) as db:
        graph = _networkx(db)
        graph.remove_nodes_from(graph.nodes - max(nx.connected_components(graph), key=len))
        for count in (3, 5, 7):
            ours, theirs, proven = 0.0, 0.0, 0
            for terminals in (rng.sample(sorted(graph), count) for _ in range(queries)):
                seconds, result = timed(partial(db.connect, terminals))
                _check(graph, result[0], terminals)
                ours, proven = ours + seconds, proven + result.exact
                theirs += _mehlhorn(graph, terminals)[0]
                if count == 3:
                    agree(result[0].cost, db.connect(terminals, method="dpbf")[0].cost, "dpbf")
            bench.report(f"DBLP, {count} terminals, share proven", proven / queries, at_least=1)
            detail = f"{ours / queries:.3f} s against {theirs / queries:.3f} s"
            bench.report(f"DBLP, {count} terminals, time / NetworkX's", ours / theirs, detail, 1)


def few_terminals(bench: Bench) -> None:
    rows = [row for row in _index(bench, 1) if int(row["terminals"]) <= 10]
    proven, slowest = [], 0.0
    for db, row in _sample(bench, "Track 1 with up to 10 terminals", rows, 1):
        seconds, result = timed(db.connect)
        proven.append(result.exact and _ratio(result[0], row) == 1)
        slowest = max(slowest, seconds)
    bench.report("share proven optimal", mean(proven), f"slowest {slowest:.2f} s", at_least=1)


def track_1(bench: Bench) -> None:
    runs = [_timed_run(db, row) for db, row in _sample(bench, "Track 1", _index(bench, 1), 2)]
    _report_timed(bench, runs, 1.002)


def track_2(bench: Bench) -> None:
    """Held out: none of the solver's numbers was chosen on these."""
    runs = [_timed_run(db, row) for db, row in _sample(bench, "Track 2", _index(bench, 2), 5)]
    _report_timed(bench, runs, None)


def track_3(bench: Bench) -> None:
    runs, ratios, peers, ours, theirs = [], [], [], 0.0, 0.0
    for db, row in _sample(bench, "Track 3", _index(bench, 3), 5):
        seconds, (tree,) = timed(db.connect)
        ours += seconds
        ratios.append(_ratio(tree, row))
        runs.append(_timed_run(db, row))
        graph, terminals = _networkx(db), db.info()["terminals"]
        _check(graph, tree, terminals)
        seconds, cost = _mehlhorn(graph, terminals)
        theirs += seconds
        peers.append(cost / int(row["upper"]))
        del graph
    detail = f"worst {max(ratios):.4f}; NetworkX {mean(peers):.4f}"
    bench.report("no timeout, mean cost / best known", mean(ratios), detail, at_most=1.03)
    detail = f"{ours:.1f} s against {theirs:.1f} s"
    bench.report("no timeout, time / NetworkX's", ours / theirs, detail, at_most=1)
    _report_timed(bench, runs, 1.01)


def _index(bench: Bench, track: int) -> list[dict[str, str]]:
    with bench.data("pace2018/index.csv").open() as lines:
        return [row for row in csv.DictReader(lines) if row["track"] == f"Track{track}"]


def _sample(
    bench: Bench, title: str, rows: list[dict[str, str]], step: int
) -> Iterator[tuple[wgsdb.Database, dict[str, str]]]:
    if bench.quick:
        chosen = rows[:1]
    else:
        chosen = rows if os.environ.get("WGSDB_BENCH_ALL") == "1" else rows[step // 2 :: step]
    names = " ".join(row["instance"].removeprefix("instance") for row in chosen)
    bench.report(f"{title}, instances run", len(chosen), "all" if chosen == rows else names)
    for row in chosen:
        with bench.load(bench.data(f"pace2018/{row['track']}/{row['instance']}.gr.gz")) as db:
            yield db, row


def _timed_run(db: wgsdb.Database, row: dict[str, str]) -> tuple[float, float, bool]:
    gc.collect()  # Or NetworkX's last graph would be collected on our clock.
    seconds, result = timed(partial(db.connect, timeout=TIMEOUT))
    return _ratio(result[0], row), seconds, result.exact


def _report_timed(
    bench: Bench, runs: list[tuple[float, float, bool]], target: float | None
) -> None:
    ratios, seconds, proven = zip(*runs, strict=True)
    detail = f"worst {max(ratios):.4f}; {sum(proven)} proven optimal"
    bench.report(f"timeout={TIMEOUT}, mean cost / best known", mean(ratios), detail, target)
    bench.report(f"timeout={TIMEOUT}, longest time / timeout", max(seconds) / TIMEOUT, at_most=1.1)


def _ratio(tree: wgsdb.Tree, row: dict[str, str]) -> float:
    if tree.lower_bound > int(row["upper"]) or tree.cost < int(row["lower"]):
        raise AssertionError(f"the published bounds disagree: {row['track']} {row['instance']}")
    return float(tree.cost / int(row["upper"]))


def _networkx(db: wgsdb.Database) -> Any:
    import networkx as nx

    graph = nx.Graph()
    edges = sorted(db.edges(), key=lambda edge: -edge.weight)  # The lightest parallel edge stays.
    graph.add_weighted_edges_from((edge.source, edge.target, edge.weight) for edge in edges)
    return graph


def _mehlhorn(graph: Any, terminals: list[wgsdb.Id]) -> tuple[float, float]:
    from networkx.algorithms.approximation import steiner_tree

    seconds, tree = timed(partial(steiner_tree, graph, terminals, method="mehlhorn"))
    return seconds, tree.size("weight")


def _check(graph: Any, tree: wgsdb.Tree, terminals: list[wgsdb.Id]) -> None:
    import networkx as nx

    same = graph.edge_subgraph((edge.source, edge.target) for edge in tree.edges)
    if not (nx.is_tree(same) and set(terminals) <= set(same)):
        raise AssertionError("an answer is not a tree that holds its terminals")
    agree(tree.cost, same.size("weight"), "a tree's cost")
