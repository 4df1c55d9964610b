"""`connect` on the PACE 2018 instances and on DBLP, against their optima and NetworkX.

Of Track 2 every fifth instance is run, or all with WGSDB_BENCH_ALL=1. It is held out: none of the
solver's numbers was chosen on it.
"""

import math
import os
import random
from functools import partial
from statistics import mean
from typing import Any

import wgsdb
from wgsdb.tools.bench._graphs import networkx_of
from wgsdb.tools.bench._harness import Bench, agree
from wgsdb.tools.bench._instances import TIMEOUT, Instance, listed, loaded, report_costs
from wgsdb.tools.bench._timing import duration, timed


def run(bench: Bench) -> None:
    bench.each(dblp, few_terminals, against_networkx)
    held_out = slice(None) if os.environ.get("WGSDB_BENCH_ALL") == "1" else slice(2, None, 5)
    for track, chosen, most in (
        (1, slice(None), 1.002),
        (2, held_out, None),
        (3, slice(None), 1.01),
    ):
        with bench.part():
            with_timeout(bench, f"Track {track}", _track(bench, track)[chosen], most)


def dblp(bench: Bench) -> None:
    import networkx as nx

    rng, db = random.Random(0), bench.real("DBLP")
    graph = networkx_of(db)
    graph.remove_nodes_from(graph.nodes - max(nx.connected_components(graph), key=len))
    for count in (3, 5, 7):
        groups = [rng.sample(sorted(graph), count) for _ in range(1 if bench.quick else 4)]
        db.connect(groups[0])  # The warm-up, of the side that has kernels to import.
        sides, queries = (db.connect, partial(_mehlhorn, graph)), list(zip(groups))
        ours, theirs = bench.by_turns(*sides, queries=queries, rounds=2, warm_up=False)
        for terminals, (tree,) in zip(groups, ours.answers, strict=True):
            _check(graph, tree, terminals)
            if count == 3:
                agree(tree.cost, db.connect(terminals, method="dpbf")[0].cost, "dpbf")
        proven, what = mean(trees.exact for trees in ours.answers), f"DBLP, {count} terminals"
        bench.report(f"{what}, share proven", proven, at_least=1)
        bench.ratio(f"{what}, time over NetworkX's", ours, theirs, at_most=1)


def few_terminals(bench: Bench) -> None:
    proven, slowest = [], 0.0
    for db, instance in loaded(bench, _track(bench, 1, most_terminals=10)):
        seconds, trees = timed(db.connect)
        proven.append(instance.judge(trees) == 1 and trees.exact)
        slowest = max(slowest, seconds)
    detail = f"{len(proven)} instances; the slowest {duration(slowest)}"
    bench.report("Track 1, up to 10 terminals, share proven", mean(proven), detail, at_least=1)


def against_networkx(bench: Bench) -> None:
    ratios, peers, timings, what = [], [], [], "Track 3, no timeout"
    for db, instance in loaded(bench, _track(bench, 3)):
        graph, terminals = networkx_of(db), db.info()["terminals"]
        sides = db.connect, partial(_mehlhorn, graph, terminals)
        timings.append(bench.by_turns(*sides, rounds=1, warm_up=False))
        trees, theirs = (side.answers.pop() for side in timings[-1])
        _check(graph, trees[0], terminals)
        ratios.append(instance.judge(trees))
        peers.append(instance.over_best(theirs.size("weight")))
    report_costs(bench, what, ratios, f"NetworkX {mean(peers):.4f}", 1.03)
    ours, theirs = (sum(side[1:], side[0]) for side in zip(*timings, strict=True))
    bench.ratio(f"{what}, time over NetworkX's", ours, theirs, at_most=1)


def with_timeout(bench: Bench, name: str, instances: list[Instance], most: float | None) -> None:
    ratios, proven, longest, what = [], 0, 0.0, f"{name}, timeout={TIMEOUT}"
    for db, instance in loaded(bench, instances):
        seconds, trees = timed(db.connect, timeout=TIMEOUT)
        ratios.append(instance.judge(trees))
        proven, longest = proven + trees.exact, max(longest, seconds)
    report_costs(bench, what, ratios, f"{proven} proven optimal", most)
    bench.report(f"{what}, the longest time over the timeout", longest / TIMEOUT, at_most=1.1)


def _track(bench: Bench, track: int, most_terminals: float = math.inf) -> list[Instance]:
    return [
        Instance(
            f"pace2018/Track{track}/{row['instance']}.gr.gz", int(row["lower"]), int(row["upper"])
        )
        for row in listed(bench, "pace2018/index.csv")
        if row["track"] == f"Track{track}" and int(row["terminals"]) <= most_terminals
    ]


def _mehlhorn(graph: Any, terminals: list[wgsdb.Id]) -> Any:
    from networkx.algorithms.approximation import steiner_tree

    return steiner_tree(graph, terminals, method="mehlhorn")


def _check(graph: Any, tree: wgsdb.Tree, terminals: list[wgsdb.Id]) -> None:
    import networkx as nx

    same = graph.edge_subgraph((edge.source, edge.target) for edge in tree.edges)
    if not (nx.is_tree(same) and set(terminals) <= set(same)):
        raise AssertionError("an answer is not a tree that holds its terminals")
    agree(tree.cost, same.size("weight"), "a tree's cost")
