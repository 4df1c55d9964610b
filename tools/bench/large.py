"""A road-like graph of 24M nodes and 29M edges, within a fixed heap. Linux only.

It takes minutes and several gigabytes of disk, so without WGSDB_BENCH_ALL=1 it is a tenth as large.
"""

from __future__ import annotations

import multiprocessing
import os
import re
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, timed

FULL_SIDE = 4900


def run(bench: Bench) -> None:
    side = 200 if bench.quick else FULL_SIDE if os.environ.get("WGSDB_BENCH_ALL") else 1550
    tenth = _phases(bench, round(side / 10**0.5), load_only=True)
    phases = _phases(bench, side, load_only=False)
    for name, (seconds, peak) in phases.items():
        what = f"{side * side:,} nodes, {name}: MiB of anonymous memory"
        bench.report(what, peak / 2**20, f"{seconds:.1f} s", at_most=1024)
    ratio = phases["load"][0] / tenth["load"][0]
    bench.report("time to load ten times the edges", ratio, at_most=13)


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


def _phases(bench: Bench, side: int, load_only: bool) -> dict[str, tuple[float, int]]:
    """The seconds and the peak anonymous memory of each phase, run in a new process."""
    source = bench.folder / f"{side}.csv"
    _write_roads(source, side)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(source, side, load_only, theirs), daemon=True)
    child.start()
    theirs.close()
    phases, peak = dict[str, tuple[float, int]](), 0
    while True:
        if not ours.poll(0.02):
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = max([peak, *(1024 * int(kb) for kb in re.findall(r"RssAnon:\s*(\d+)", status))])
        elif (phase := ours.recv()) is None:
            return phases
        else:
            phases[phase[0]], peak = (phase[1], peak), 0


def _work(source: Path, side: int, load_only: bool, phases: Connection) -> None:
    with wgsdb.open(source.with_suffix(".trial")) as db:  # So that imports are not timed.
        _write_roads(source.with_suffix(".txt"), 10)
        db.load(source.with_suffix(".txt"))
    with wgsdb.open(source.with_suffix(".wgs")) as db:
        phases.send(("load", timed(lambda: db.load(source))[0]))
        source.unlink()
        if not load_only:
            phases.send(("span index", timed(lambda: db.create_index("span"))[0]))
            phases.send(("local queries", timed(lambda: _ask(db, side))[0]))
    phases.send(None)


def _ask(db: wgsdb.Database, side: int) -> None:
    rng = np.random.default_rng(0)
    for source in rng.integers(side * (side - 5), size=300).tolist():
        target = source + int(rng.choice([1, side, 3 * side + 2]))
        by = [db.reachable(source, target, high=7500, method=m) for m in ("span", "bidirectional")]
        agree(by[0], by[1], "reachability")
        path = db.path(source, target)
        assert path is not None
        agree(path.cost, db.distance(source, target, method="dijkstra"), "a distance")
        db.connect([source, target, source + 2])
