"""`prize_tree` on the 11th DIMACS Challenge's instances against pcst_fast, and directed trees.

pcst_fast must be built from source (`pip install --no-binary pcst-fast pcst-fast`): its wheel gives
wrong nodes under NumPy 2.
"""

from __future__ import annotations

import csv
from collections.abc import Iterator
from functools import partial
from statistics import mean

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, fastest, grid_edges, timed

TIMEOUT = 2


def run(bench: Bench) -> None:
    surroundings(bench)
    gene(bench)
    with_optima(bench)
    hard(bench)


def surroundings(bench: Bench) -> None:
    side = 300 if bench.quick else 1000
    sources, targets = grid_edges(side)
    weights = np.random.default_rng(0).integers(1, 100, len(sources))
    middle = side * (side + 1) // 2
    prizes = {middle + step: 600 for step in (0, 20, 20 * side, -20, -20 * side)}
    with bench.load_arrays(sources, targets, weights) as db:
        with db.measure() as io:
            db.prize_tree(prizes)
        share = 100 * io.pages * 4096 / db.info()["bytes"]
    bench.report("5 prizes 20 steps apart on a grid, % of the file's pages", share)


def gene(bench: Bench) -> None:
    proven = 0
    with bench.data("steinlib/GENE/optima.csv").open() as lines:
        for row in csv.DictReader(lines):
            with bench.load(bench.data(f"steinlib/GENE/{row['name']}.stp")) as db:
                (tree,) = db.connect()
            proven += tree.lower_bound == tree.cost == int(row["optimum"])
    bench.report("GENE, optima proven", proven, at_least=5)


def with_optima(bench: Bench) -> None:
    ratios, worse, proven, ours, theirs = [], 0, [], 0.0, 0.0
    for db, row in _instances(bench, "JMP", "CRR"):
        db.prize_tree(timeout=0)  # Imports the kernels.
        seconds, (tree,) = timed(db.prize_tree)
        ours += seconds
        theirs += _pcst_fast(db, float(row["pcst_fast"]))
        worse += tree.cost > float(row["pcst_fast"])
        ratios += [_ratio(tree, row)] if row["value"] else []
        proven.append(db.prize_tree(timeout=TIMEOUT).exact)
    name = "JMP and CRR"
    bench.report(f"{name}, mean cost / optimum", mean(ratios), f"worst {max(ratios):.4f}", 1.001)
    bench.report(f"{name}, trees worse than pcst_fast's", worse, at_most=0)
    detail = f"{ours:.2f} s against {theirs:.3f} s"
    bench.report(f"{name}, time / pcst_fast's", ours / theirs, detail, at_most=30)
    bench.report(f"{name}, timeout={TIMEOUT}, share proven", mean(proven), at_least=0.9)


def hard(bench: Bench) -> None:
    for name in ("H", "PUCNU", "i640"):
        runs = [(db.prize_tree(timeout=TIMEOUT)[0], row) for db, row in _instances(bench, name)]
        peer = mean(float(row["pcst_fast"]) / float(row["value"]) for _, row in runs)
        ratio = mean(_ratio(tree, row) for tree, row in runs)
        what = f"{name}, timeout={TIMEOUT}, mean cost / best known"
        bench.report(what, ratio, f"pcst_fast {peer:.3f}", at_most=1.02)


def _instances(bench: Bench, *sets: str) -> Iterator[tuple[wgsdb.Database, dict[str, str]]]:
    with bench.data("pcst/index.csv").open() as lines:
        rows = [row for row in csv.DictReader(lines) if row["set"] in sets]
    for row in rows[:1] if bench.quick else rows:
        (path,) = bench.data(f"pcst/{row['set']}").glob(f"{row['name']}.stp*")
        with bench.load(path) as db:
            yield db, row


def _ratio(tree: wgsdb.Tree, row: dict[str, str]) -> float:
    best = float(row["value"])
    if tree.lower_bound > best or (tree.cost < best and row["status"] != "scip-best"):
        raise AssertionError(f"the published value disagrees: {row['name']}")
    return float(tree.cost / best)


def _pcst_fast(db: wgsdb.Database, expected: float) -> float:
    """The seconds that it takes, unrooted and with strong pruning, on arrays in memory."""
    from pcst_fast import pcst_fast

    nodes, edges = list(db.nodes()), list(db.edges())
    rows = {node.id: row for row, node in enumerate(nodes)}
    ends = np.array([(rows[edge.source], rows[edge.target]) for edge in edges])
    costs = np.array([edge.weight for edge in edges], float)
    prizes = np.array([node.attrs.get("prize", 0) for node in nodes], float)
    solve = partial(pcst_fast, ends, prizes, costs, -1, 1, "strong", 0)
    kept, used = solve()
    if abs(costs[used].sum() + prizes.sum() - prizes[kept].sum() - expected) > expected / 10:
        raise AssertionError("pcst_fast gives wrong trees; build it from source")
    return fastest(solve)
