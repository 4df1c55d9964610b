"""A large road-like graph within a fixed heap: its load, its span index, and cold queries.

It has 2.9M edges; with WGSDB_BENCH_ALL=1, 29M; or as many as WGSDB_BENCH_EDGES says, such as
250000000. If the disk has no room for that, it is the largest that fits. Linux only.
"""

from __future__ import annotations

import multiprocessing
import os
import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, timed

EDGES_PER_NODE = 1.208
# The most that the disk holds at once: the source, the database, the index and temporary files.
DISK_BYTES_PER_EDGE = 200
COLD_QUERIES = 50


class Phase(NamedTuple):
    seconds: float
    processor_seconds: float
    peak_bytes: int


def run(bench: Bench) -> None:
    edges = 29_000_000 if os.environ.get("WGSDB_BENCH_ALL") else 2_900_000
    edges = 50_000 if bench.quick else int(os.environ.get("WGSDB_BENCH_EDGES", edges))
    edges = min(edges, shutil.disk_usage(bench.folder).free // DISK_BYTES_PER_EDGE)
    side = round((edges / EDGES_PER_NODE) ** 0.5)
    tenth, phases = _phases(bench, round(side / 10**0.5)), _phases(bench, side)
    for name, phase in phases.items():
        what = f"{side * side:,} nodes and {edges / 1e6:.3g}M edges, {name}"
        detail = f"{phase.seconds:.2f} s on {phase.processor_seconds / phase.seconds:.1f} cores"
        peak = phase.peak_bytes / 2**20
        bench.report(f"{what}: MiB of anonymous memory", peak, detail, at_most=1024)
    for name in ("load", "span index"):
        ratio = phases[name].seconds / tenth[name].seconds / 10
        bench.report(f"{name}, time for each edge over that in a tenth of it", ratio, at_most=1.5)


def _write_roads(path: Path, side: int) -> None:
    """Each point of a grid is joined to its left or its upper neighbour, and a fifth to both."""
    rng = np.random.default_rng(side)
    schema = pa.schema(dict.fromkeys(("source", "target", "weight"), pa.int64()))
    with csv.CSVWriter(path, schema) as file:
        for first in range(0, side * side, 1 << 20):
            nodes = np.arange(first, min(first + (1 << 20), side * side))
            roll, has_left, has_upper = rng.random(len(nodes)), nodes % side > 0, nodes >= side
            left = nodes[has_left & ((roll < 0.604) | ~has_upper)]
            upper = nodes[has_upper & ((roll > 0.396) | ~has_left)]
            sources, targets = np.append(left, upper), np.append(left - 1, upper - side)
            weights = rng.integers(1, 10_000, len(sources))
            file.write_table(pa.table([sources, targets, weights], schema=schema))


def _phases(bench: Bench, side: int) -> dict[str, Phase]:
    """Run each phase in a new process, whose memory this one watches."""
    source = bench.folder / f"{side}.csv"
    _write_roads(source, side)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(source, side, theirs), daemon=True)
    child.start()
    theirs.close()
    phases, peak = dict[str, Phase](), 0
    while True:
        if not ours.poll(0.02):
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = max([peak, *(1024 * int(kb) for kb in re.findall(r"RssAnon:\s*(\d+)", status))])
        elif (done := ours.recv()) is None:
            source.with_suffix(".wgs").unlink()
            return phases
        else:
            phases[done[0]], peak = Phase(done[1], done[2], peak), 0


def _work(source: Path, side: int, phases: Connection) -> None:
    def phase(name: str, *steps: Callable[[], object], cold: bool = False) -> None:
        seconds = processor_seconds = 0.0
        for step in steps:
            if cold:
                db.evict()
            start = time.process_time()
            seconds += timed(step)[0]
            processor_seconds += time.process_time() - start
        phases.send((name, seconds, processor_seconds))

    with wgsdb.open(source.with_suffix(".trial")) as db:  # So that imports are not timed.
        _write_roads(source.with_suffix(".txt"), 10)
        db.load(source.with_suffix(".txt"))
        db.create_index("span")
        _ask(db, 0, 11)
    rng = np.random.default_rng(0)
    reach = min(100, side // 4)
    starts = rng.integers(side * (side - reach - 1), size=COLD_QUERIES).tolist()
    with wgsdb.open(source.with_suffix(".wgs")) as db:
        phase("load", lambda: db.load(source))
        source.unlink()
        phase("span index", lambda: db.create_index("span"))
        anywhere = rng.integers(side * side, size=(COLD_QUERIES, 2)).tolist()
        cold: dict[str, list[Callable[[], object]]] = {
            "reachable, anywhere": [partial(db.reachable, *pair, high=9900) for pair in anywhere],
            f"distance, {reach} rows apart": [
                partial(db.distance, start, start + reach * side) for start in starts
            ],
            "sets of local queries": [partial(_ask, db, s, s + 3 * side + 2) for s in starts],
        }
        for name, steps in cold.items():
            phase(f"{COLD_QUERIES} cold {name}", *steps, cold=True)
    phases.send(None)


def _ask(db: wgsdb.Database, source: int, target: int) -> None:
    by = [db.reachable(source, target, high=7500, method=m) for m in ("span", "bidirectional")]
    agree(by[0], by[1], "reachability")
    path = db.path(source, target)
    assert path is not None
    agree(path.cost, db.distance(source, target, method="dijkstra"), "a distance")
    db.connect([source, target, source + 2])
