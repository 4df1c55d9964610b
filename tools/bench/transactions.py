"""Many small changes in one transaction, against SQLite, and the removal of a hub."""

from __future__ import annotations

import sqlite3
from contextlib import closing

import numpy as np

from wgsdb.tools.bench._harness import Bench, agree, timed

TURNS = 3


def run(bench: Bench) -> None:
    _additions(bench, *((20_000, 500) if bench.quick else (1_000_000, 20_000)))
    _hub(bench, 2000 if bench.quick else 200_000)


def _additions(bench: Bench, edges: int, calls: int) -> None:
    """Both sides start from the same edges, take the same calls, and commit to disk."""
    rng = np.random.default_rng(0)

    def random_edges(count: int) -> list[list[int]]:
        columns = [*rng.integers(edges // 10, size=(2, count)), rng.integers(1, 10_001, count)]
        rows: list[list[int]] = np.stack(columns, axis=1).tolist()
        return rows

    stored = random_edges(edges)
    db = bench.load_arrays(*np.array(stored).T.copy())
    with db, closing(sqlite3.connect(bench.folder / "peer.sqlite")) as peer:
        peer.execute("pragma synchronous = full")
        peer.execute("create table edges (source integer, target integer, weight integer)")
        peer.executemany("insert into edges values (?, ?, ?)", stored)
        peer.execute("create index by_source on edges (source)")
        peer.execute("create index by_target on edges (target)")
        peer.commit()

        def ours() -> None:
            with db.write() as tx:
                for source, target, weight in rows:
                    tx.add_edge(source, target, weight)

        def theirs() -> None:
            with peer:
                for row in rows:
                    peer.execute("insert into edges values (?, ?, ?)", row)

        times = []
        for _ in range(TURNS):
            rows = random_edges(calls)
            times.append((timed(ours)[0], timed(theirs)[0]))
        counted = peer.execute("select count(*) from edges").fetchone()[0]
        agree(db.info()["edges"], counted, "the edges that were committed")
    wgsdb, sqlite = np.median(times, axis=0) / calls * 1e6
    detail = f"{wgsdb:.1f} and {sqlite:.1f} µs a call, on {edges:,} edges"
    bench.report(f"{calls:,} add_edge calls / SQLite's inserts", wgsdb / sqlite, detail, at_most=1)


def _hub(bench: Bench, spokes: int) -> None:
    rows = [(0, node, node % 100) for node in range(1, spokes + 1)]
    load, db = timed(lambda: bench.load(rows))

    def remove() -> None:
        with db.write() as tx:
            tx.remove_node(0)

    with db:
        removal = timed(remove)[0]
        agree(db.info()["edges"], 0, "the edges that are left")
    bench.report(f"removing a hub of {spokes:,} edges / loading it", removal / load, at_most=5)
