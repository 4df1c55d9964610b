"""What format 2 saves and costs: bytes, pages and time, against release 0.1.0.

WGSDB_BASELINE names the Python of an environment that has that release.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import click
import numpy as np

from wgsdb.tools.bench._harness import Array, Bench, agree, grid_edges

TRIAL = Path(__file__).with_name("_format_trial.py")
TURNS = 2


def run(bench: Bench) -> None:
    scale = 100 if bench.quick else 1
    rng = np.random.default_rng(0)
    edges = 5_000_000 // scale
    sources, targets = rng.integers(edges // 10, size=(2, edges))
    with bench.load_arrays(sources, targets, rng.integers(1, 10_001, edges)) as db:
        bench.report(f"bytes an edge, of {edges:,}", db.info()["bytes"] / edges, at_most=25)
    baseline = os.environ.get("WGSDB_BASELINE")
    if not baseline:
        click.echo("the rest is skipped: set WGSDB_BASELINE to the Python of release 0.1.0")
        return
    grid = grid_edges(100 if bench.quick else 1000)
    random = tuple(rng.integers(2_000_000 // scale, size=(2, 10_000_000 // scale)))
    for name, (sources, targets) in {"grid": grid, "random": random}.items():
        weights = rng.integers(1, 10_001, len(sources))
        _compare(bench, baseline, f"{name}, integers to 10,000", sources, targets, weights)
    _compare(bench, baseline, "grid, floats", *grid, rng.random(len(grid[0])))
    _hub_labels(bench, baseline)


def _compare(
    bench: Bench, baseline: str, name: str, sources: Array, targets: Array, weights: Array
) -> None:
    np.savez(bench.folder / "edges.npz", source=sources, target=targets, weight=weights)
    turns = [(_trial(bench, sys.executable), _trial(bench, baseline)) for _ in range(TURNS)]
    new, old = turns[0]
    agree(new["total"], old["total"], "the sums of all distances")
    bench.report(f"{name}: bytes / 0.1.0's", new["bytes"] / old["bytes"])
    pages = f"{new['pages']:,} and {old['pages']:,}"
    ratio = new["pages"] / old["pages"]
    bench.report(f"{name}: pages of distances / 0.1.0's", ratio, pages, at_most=0.5)
    for job in new["times"]:
        ours, theirs = (min(turn[side]["times"][job] for turn in turns) for side in (0, 1))
        detail = f"{ours:.3g} s and {theirs:.3g} s"
        bench.report(f"{name}: time of {job} / 0.1.0's", ours / theirs, detail, at_most=1.1)


def _hub_labels(bench: Bench, baseline: str) -> None:
    roads = bench.data(
        "roads/siouxfalls.csv" if bench.quick else "roads/dimacs9/USA-road-d.NY.gr.gz"
    )
    new, old = (
        _trial(bench, python, str(roads.resolve())) for python in (sys.executable, baseline)
    )
    agree(new["total"], old["total"], "the sums of the distances")
    name, sizes = f"hub labels of {roads.name}", f"{new['bytes']:,} and {old['bytes']:,}"
    bench.report(f"{name}: bytes / 0.1.0's", new["bytes"] / old["bytes"], sizes, at_most=0.6)
    bench.report(f"{name}: time of distance / 0.1.0's", new["time"] / old["time"], at_most=1.1)


def _trial(bench: Bench, python: str, source: str = "edges.npz") -> Any:
    command = [python, "-P", str(TRIAL), source, "trial.wgs"]
    done = subprocess.run(command, cwd=bench.folder, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)
