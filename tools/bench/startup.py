"""A one-shot `wgsdb FILE path A B` on 10M edges, against Python importing NumPy."""

from __future__ import annotations

import json
import os
import shutil
import statistics
import subprocess
import sys

import numpy as np

from wgsdb.tools.bench._harness import Bench, agree, timed

RUNS = 11


def run(bench: Bench) -> None:
    edges = 20_000 if bench.quick else 10_000_000
    rng = np.random.default_rng(1)
    sources, targets = rng.integers(edges // 5, size=(2, edges))
    with bench.load_arrays(sources, targets, rng.integers(1, 1000, edges)) as db:
        # Another pair each time, so that no run is helped by the one before.
        pairs = rng.choice(sources, (2 if bench.quick else RUNS, 2)).tolist()
        program = shutil.which("wgsdb", path=os.path.dirname(sys.executable))
        command = [*([program] if program else [sys.executable, "-m", "wgsdb"]), db.file, "path"]
        printed = _call([*command, *map(str, pairs[0]), "--json"])
        agree(json.loads(printed)["result"]["cost"], db.distance(*pairs[0]), "the shell's path")
    ours, theirs = [], []
    for pair in pairs:
        ours.append(_seconds([*command, *map(str, pair)]))
        theirs.append(_seconds([sys.executable, "-c", "import numpy"]))
    path, numpy = statistics.median(ours), statistics.median(theirs)
    detail = f"medians: {1000 * path:.0f} ms and {1000 * numpy:.0f} ms; random graph, random pairs"
    bench.report(
        f"one-shot path on {edges:,} edges / import numpy", path / numpy, detail, at_most=2
    )


def _call(command: list[str]) -> bytes:
    return subprocess.run(command, capture_output=True, check=True).stdout


def _seconds(command: list[str]) -> float:
    return timed(lambda: _call(command))[0]
