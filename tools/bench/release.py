"""Every family's everyday work, warm, by turns with another installation, such as a release.

WGSDB_BASELINE names the Python of that installation. Each loads the graphs into files of its own.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
import numpy as np

from wgsdb.tools.bench._harness import Bench, agree

ROUNDS = 5
# A heuristic may find other trees.
MAY_DIFFER = ("connect by STAR, roads",)


def run(bench: Bench) -> None:
    baseline = os.environ.get("WGSDB_BASELINE")
    if not baseline:
        click.echo("skipped: set WGSDB_BASELINE to the Python of the installation to compare with")
        return
    with ExitStack() as stack:
        sides = [
            stack.enter_context(_start(bench, python, name))
            for name, python in (("ours", sys.executable), ("baseline", baseline))
        ]
        names, _ = map(_reply, sides)
        for name in names:
            turns = [[_reply(side, name) for side in sides] for _ in range(ROUNDS + 1)]
            if name not in MAY_DIFFER:
                agree(turns[0][0][1], turns[0][1][1], name)
            ours, theirs = np.array(turns)[1:, :, 0].T
            ratios = ours / theirs
            detail = (
                f"{np.median(ours):.3f} s; rounds from {ratios.min():.2f} to {ratios.max():.2f}"
            )
            bench.report(f"{name}, over the baseline's", round(np.median(ratios), 2), detail, 1.1)


def _start(bench: Bench, python: str, name: str) -> subprocess.Popen[str]:
    (bench.folder / name).mkdir()
    script = Path(__file__).with_name("_release_trials.py")
    words = python, "-P", script, bench.folder / name, bench.data(""), 10 if bench.quick else 1
    pipe = subprocess.PIPE
    return subprocess.Popen(list(map(str, words)), stdin=pipe, stdout=pipe, text=True)


def _reply(side: subprocess.Popen[str], trial: str | None = None) -> Any:
    assert side.stdin and side.stdout
    if trial is not None:
        print(json.dumps(trial), file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())
