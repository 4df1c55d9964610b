"""The cost of small changes, readers side by side, Ctrl-C, and the stress trials."""

from __future__ import annotations

import os
import signal
import sqlite3
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest, grid_edges, timed
from wgsdb.tools.stress import flips, kills, model


def run(bench: Bench) -> None:
    small, large = (
        _random_graph(bench, 10_000),
        _random_graph(bench, 10 ** (5 if bench.quick else 7)),
    )
    _commits(bench, small, large)
    bench.report("a load of 100 edges, large graph / small", _top_up(large) / _top_up(small))
    grid = _grid(bench, 100 if bench.quick else 700)
    _threads(bench, grid)
    _cold_scan(bench, grid)
    _interrupts(bench, grid)
    _trials(bench)


def _random_graph(bench: Bench, edges: int) -> wgsdb.Database:
    rng = np.random.default_rng(edges)
    sources, targets = rng.integers(edges // 5, size=(2, edges))
    return bench.load_arrays(sources, targets, rng.integers(1, 100, edges))


def _grid(bench: Bench, side: int) -> wgsdb.Database:
    sources, targets = grid_edges(side)
    weights = np.random.default_rng(0).integers(1, 100, len(sources))
    return bench.load_arrays(sources, targets, weights)


def _commits(bench: Bench, small: wgsdb.Database, large: wgsdb.Database) -> None:
    rng, rounds = np.random.default_rng(1), 20 if bench.quick else 300

    def ours(db: wgsdb.Database) -> Callable[[], object]:
        nodes = db.info()["nodes"]

        def commit() -> None:
            with db.write() as tx:
                tx.add_edge(int(rng.integers(nodes)), int(rng.integers(nodes)), 7)

        return commit

    before = large.info()["edges"]
    with closing(sqlite3.connect(bench.folder / "peer.sqlite", isolation_level=None)) as peer:
        peer.executescript("pragma synchronous = full; create table edges (source, target, weight)")
        jobs = ours(small), ours(large), lambda: peer.execute("insert into edges values (1, 2, 7)")
        times = [[timed(job)[0] for job in jobs] for _ in range(rounds)]
    agree(large.info()["edges"], before + rounds, "the edges that were committed")
    on_small, on_large, sqlite = np.median(times, axis=0) * 1000
    detail = f"{on_large:.2f} ms on {before:,} edges, {on_small:.2f} ms on 10,000"
    bench.report("one-edge commit, large graph / small", on_large / on_small, detail, at_most=2)
    bench.report("the same / SQLite's", on_large / sqlite, f"SQLite {sqlite:.2f} ms", at_most=5)


def _top_up(db: wgsdb.Database) -> float:
    return fastest(lambda: db.load([(node, node + 1, 5) for node in range(100)]))


def _threads(bench: Bench, db: wgsdb.Database) -> None:
    def total(source: int) -> float:
        return float(db.distances(source).array.sum())

    sources = range(0, 8000, 1000)
    with ThreadPoolExecutor(2) as pool:
        agree(list(pool.map(total, sources)), list(map(total, sources)), "threads' distances")
        one = fastest(lambda: list(map(total, sources)))
        two = fastest(lambda: list(pool.map(total, sources)))
    bench.report("throughput of distances, two threads / one", one / two, at_least=1.6)


def _cold_scan(bench: Bench, db: wgsdb.Database) -> None:
    warm = fastest(lambda: db.distances(0))
    try:
        db.evict()
    except wgsdb.StorageError:
        return
    with db.measure() as io:
        db.distances(0)
    read = f"{io.disk_bytes or 0:,} bytes read for {io.pages:,} pages"
    bench.report("distances from a cold cache / warm", io.seconds / warm, read)


def _interrupts(bench: Bench, db: wgsdb.Database) -> None:
    last = db.info()["nodes"] - 1
    spread = list(range(0, last, last // 12))
    queries: dict[str, Callable[[], object]] = {
        "distances": lambda: db.distances(0),
        "distance_many": lambda: db.distance_many(spread, spread[::-1]),
        "reachable_many": lambda: db.reachable_many(spread, spread[::-1], method="bfs"),
        "connect": lambda: db.connect(spread, k=5),
        "match": lambda: db.match(f"*[@id=0]//*[@id={last}]", k=100),
        "paths": lambda: db.paths(0, last, k=100),
        "skyline_paths": lambda: db.skyline_paths(0, last, interval=("weight", "weight")),
        "check": db.check,
    }
    delays = {name: _time_to_stop(query) for name, query in queries.items()}
    slowest = max(delays, key=delays.__getitem__)
    bench.report("seconds from Ctrl-C to the end of a query", delays[slowest], slowest, at_most=0.2)


def _time_to_stop(query: Callable[[], object]) -> float:
    def interrupt() -> None:
        os.kill(os.getpid(), signal.SIGINT)

    handler, delays = signal.signal(signal.SIGINT, signal.default_int_handler), []
    for wait in (0.05, 0.2, 0.5):
        start = time.perf_counter()
        try:
            threading.Timer(wait, interrupt).start()
            while True:
                query()
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - start - wait)
    signal.signal(signal.SIGINT, handler)
    return max(delays)


def _trials(bench: Bench) -> None:
    """Each trial stops the benchmark at the first loss or wrong answer."""
    scale = 20 if bench.quick else 1
    trials = [
        ("kills with nothing lost", kills.run, 200),
        ("bit flips with no wrong answer", flips.run, 1000),
        ("random steps that agree with NetworkX", model.run, 1000),
    ]
    for what, trial, count in trials:
        outcomes = trial(bench.folder, count // scale, 0)  # type: ignore[operator]
        detail = ", ".join(f"{name} {times}" for name, times in sorted(outcomes.items()))
        bench.report(what, sum(outcomes.values()), detail, at_least=count // scale)
