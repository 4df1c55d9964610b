"""From the disk and after a commit, by turns with another installation. Linux only.

WGSDB_BASELINE names the Python of that installation. Each loads the graphs into files of its own.
Without it, only the figures that need no comparison are given.
"""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from wgsdb.tools.bench._harness import Array, Bench, agree

# The options of each graph, and how many times faster a cold `distance` must be on it.
GRAPHS = {
    "grid": ({"nodes": 1_000_000, "words": 200_000}, 3),
    "random": ({"nodes": 2_000_000, "edges": 10_000_000, "words": 200_000}, 4),
}
PAIRS, GROUPS, ROUNDS = 10, 3, 3


class Installation:
    """A process that runs the trials."""

    def __init__(self, python: str, stack: ExitStack) -> None:
        command = [python, "-P", str(Path(__file__).with_name("_cold_trials.py"))]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._process = stack.enter_context(process)

    def run(self, *words: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(json.dumps(words) + "\n")
        self._process.stdin.flush()
        return json.loads(self._process.stdout.readline())


def run(bench: Bench) -> None:
    pythons = [sys.executable, *filter(None, [os.environ.get("WGSDB_BASELINE")])]
    for model, (options, target) in GRAPHS.items():
        if bench.quick:
            options = {name: value // 50 for name, value in options.items()}
        with ExitStack() as stack:
            sides = [Installation(python, stack) for python in pythons]
            for number, side in enumerate(sides):
                side.run("make", str(bench.folder / f"{model}{number}.wgs"), model, options)
            rng = random.Random(1)
            pairs = [rng.sample(range(options["nodes"]), 2) for _ in range(PAIRS)]
            groups = [sides[0].run("nearby", source, 4) for source, _ in pairs[:GROUPS]]
            _cold(bench, sides, model, "distance", pairs, target)
            _cold(bench, sides, model, "connect", [[nodes] for nodes, _ in groups])
            _cold(bench, sides, model, "search", [[words[:2]] for _, words in groups])
            _threads(bench, sides[0], model, pairs)
            _warm(bench, sides, model, pairs)


def _by_turns(sides: list[Installation], trial: str, call: str, queries: list[Any]) -> Array:
    """The results of a trial, by side, query and figure. Each is the median of the rounds."""
    rounds = [
        [[side.run(trial, call, *query) for side in sides] for query in queries]
        for _ in range(ROUNDS)
    ]
    results: Array = np.median(rounds, axis=0).swapaxes(0, 1)
    return results


def _cold(
    bench: Bench,
    sides: list[Installation],
    model: str,
    call: str,
    queries: list[Any],
    target: float | None = None,
) -> None:
    pages = [sum(side.run("pages", call, *query) for query in queries) for side in sides]
    results = _by_turns(sides, "cold", call, queries)
    seconds, _, data, own = results.sum(axis=1).T
    what, each = f"{model}, cold {call}", 1000 * seconds / len(queries)
    if len(sides) > 1:
        if call != "connect":  # Which may be approximate.
            agree(results[0, :, 1], results[1, :, 1], what)
        detail = f"{each[0]:.1f} against {each[1]:.1f} ms; {pages[0]:,} against {pages[1]:,} pages"
        bench.report(f"{what}, times faster", seconds[1] / seconds[0], detail, at_least=target)
    one_read = sides[0].run("one_read")
    detail = f"{each[0]:.1f} ms; {pages[0]:,} pages at {1e6 * one_read:.0f} µs"
    share = seconds[0] / (pages[0] * one_read)
    bench.report(f"{what}, share of reading its pages one at a time", share, detail)
    detail = f"and {own[0] / pages[0]:.0%} for LMDB's own"
    bench.report(f"{what}, the system's pages over ours", data[0] / pages[0], detail, at_most=1.1)


def _threads(bench: Bench, ours: Installation, model: str, pairs: list[list[int]]) -> None:
    gains = [
        ours.run("in_threads", 1, pairs) / ours.run("in_threads", 2, pairs) for _ in range(ROUNDS)
    ]
    bench.report(f"{model}, cold distances, two threads over one", median(gains), at_least=1.6)


def _warm(bench: Bench, sides: list[Installation], model: str, pairs: list[list[int]]) -> None:
    pages = [side.run("pages", "distances", 0) for side in sides]
    if len(sides) > 1:
        what, detail = f"{model}, pages of distances", f"{pages[0]:,} against {pages[1]:,}"
        bench.report(f"{what} over the baseline's", pages[0] / pages[1], detail, at_most=0.5)
    # By round, pair and side: the first query after a commit, and the same again.
    times = np.zeros((ROUNDS, len(pairs), len(sides), 2))
    for turn, number, place in np.ndindex(times.shape[:3]):
        side, pair = sides[place], pairs[number]
        side.run("warm", "distance", *pair)
        side.run("commit", turn, turn + 1)
        times[turn, number, place] = [side.run("warm", "distance", *pair)[0] for _ in range(2)]
    first, warm = 1000 * np.median(times, axis=0).mean(axis=0).T
    detail = "; baseline ".join(f"{a:.2f} and {b:.2f} ms" for a, b in zip(first, warm, strict=True))
    bench.report(f"{model}, distance after a commit over warm", first[0] / warm[0], detail, 1.5)
    if len(sides) > 1:
        bench.report(f"{model}, warm distance over the baseline's", warm[0] / warm[1], at_most=1.1)
