"""Indexes under writes: what following a commit costs, and how a grown index answers."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from functools import partial

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, grid_edges, timed
from wgsdb.tools.bench.reach import EDGES, NODES, WEIGHTS, Edges, random_edges, random_queries
from wgsdb.tools.stress import model

Row = Sequence[int]
# A graph grows by commits of this many edges.
EDGES_PER_COMMIT = 100


def run(bench: Bench) -> None:
    scale = 20 if bench.quick else 1
    sizes = NODES // scale, EDGES // scale, WEIGHTS // scale
    one_edge_commits(bench, *sizes)
    grown_by_a_tenth(bench, *sizes)
    new_streets(bench)
    counts = model.run_indexed(bench.folder, 20_000 // scale, seed=1)
    bench.report(
        "mixed changes and queries with no wrong answer", sum(counts.values()), str(counts)
    )


def one_edge_commits(bench: Bench, nodes: int, edges: int, weights: int) -> None:
    small, large = (
        random_edges(nodes, edges, weights),
        random_edges(10 * nodes, 10 * edges, weights),
    )
    plain, indexed, larger = (bench.load_arrays(*rows) for rows in (small, small, large))
    indexed.create_index("span")
    larger.create_index("span")
    times: list[list[float]] = [[], [], []]
    for row, far in zip(*(_new_rows(n, 300, weights) for n in (nodes, 10 * nodes)), strict=True):
        for seconds, db, edge in zip(times, (plain, indexed, larger), (row, row, far), strict=True):
            seconds.append(timed(partial(_commit, db, [edge]))[0])
    without, with_span, tenfold = map(statistics.mean, times)
    _require_fresh(indexed, larger)
    detail = f"{with_span * 1e3:.2f} ms against {without * 1e3:.2f} ms"
    bench.report("a one-edge commit, with span to without", with_span / without, detail, at_most=3)
    detail = f"{tenfold * 1e3:.2f} ms"
    bench.report("the same with span, ten times the graph", tenfold / with_span, detail, at_most=2)


def grown_by_a_tenth(bench: Bench, nodes: int, edges: int, weights: int) -> None:
    first, rows = random_edges(nodes, edges, weights), _new_rows(nodes, edges // 10, weights)
    whole = Edges(*map(np.concatenate, zip(first, np.array(rows).T, strict=True)))
    grown, fresh = bench.load_arrays(*first), bench.load_arrays(*whole)
    grown.create_index("span")
    for start in range(0, len(rows), EDGES_PER_COMMIT):
        _commit(grown, rows[start : start + EDGES_PER_COMMIT])
    size = fresh.create_index("span")["bytes"]
    queries = random_queries(whole, 200_000)
    with grown.measure() as io:
        agree(queries.ask(grown), queries.ask(fresh), "reachable")
    if io.methods != ["span"]:
        raise AssertionError(f"the grown graph was asked by {io.methods}")
    singles = queries.rows(5000)
    pages = [statistics.mean(_pages(db, *row) for row in singles) for db in (grown, fresh)]
    detail = f"{pages[0]:.2f} against {pages[1]:.2f}"
    bench.report(
        "grown by a tenth: pages, to a fresh index's", pages[0] / pages[1], detail, at_most=2
    )
    for name, ask in (("reachable", partial(_ask_each, singles)), ("reachable_many", queries.ask)):
        turns = [[timed(partial(ask, db))[0] for db in (grown, fresh)] for _ in range(5)]
        ours, theirs = np.min(turns, axis=0)
        bench.report(f"grown by a tenth: time of {name}, likewise", ours / theirs, at_most=3)
    bench.report("grown by a tenth: bytes, likewise", grown.info()["indexes"][0]["bytes"] / size)


def new_streets(bench: Bench) -> None:
    """Diagonals in a grid, each in a commit of its own."""
    side, random = 30 if bench.quick else 100, np.random.default_rng(4)
    sources, targets = grid_edges(side)
    db = bench.load_arrays(sources, targets, random.integers(10, 100, len(sources)))
    build, _ = timed(lambda: db.create_index("hubs"))
    corners = (random.integers(side - 1, size=(50, 2)) @ [side, 1]).tolist()
    seconds = [timed(partial(_commit, db, [(node, node + side + 1, 75)]))[0] for node in corners]
    _require_fresh(db)
    expected = db.distances(0)
    agree(db.distance_many([0] * len(expected), list(expected)), expected.array, "distance")
    mean = statistics.mean(seconds)
    detail = f"{mean * 1e3:.1f} ms against {build:.2f} s"
    bench.report("hubs: a one-edge commit, times faster than a build", build / mean, detail)


def _new_rows(nodes: int, count: int, weights: int) -> list[Row]:
    rows: list[Row] = (
        np.random.default_rng(3).integers([nodes, nodes, weights], size=(count, 3)).tolist()
    )
    return rows


def _commit(db: wgsdb.Database, rows: Sequence[Row]) -> None:
    with db.write() as tx:
        for row in rows:
            tx.add_edge(*row)


def _require_fresh(*databases: wgsdb.Database) -> None:
    for db in databases:
        if reason := db.info()["indexes"][0]["reason"]:
            raise AssertionError(f"the index went stale: {reason}")


def _pages(db: wgsdb.Database, s: int, t: int, low: float, high: float) -> int:
    with db.measure() as io:
        db.reachable(s, t, low=low, high=high)
    return io.by_structure.get("span", 0)


def _ask_each(rows: list[tuple[int, int, float, float]], db: wgsdb.Database) -> None:
    for s, t, low, high in rows:
        db.reachable(s, t, low=low, high=high)
