"""The same work on wgsdb and on every peer that is installed, with the answers compared."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from wgsdb.tools.bench import _peers
from wgsdb.tools.bench._harness import Array, Bench, agree, timed
from wgsdb.tools.generate import Recipe

# Each task has this long a peer; a slow one is judged on the queries that it finished.
SECONDS = 2.0
Figures = dict[str, dict[str, float]]


def run(bench: Bench) -> None:
    scale = 1000 if bench.quick else 1
    peers = [name for name, peer in _peers.PEERS.items() if find_spec(peer.module)]
    print("peers:", ", ".join(peers[1:]))
    _warm(bench, "grid", Recipe("grid", 1_000_000 // scale), peers)
    _warm(bench, "power-law", Recipe("power-law", 300_000 // scale, 2_000_000 // scale), peers)
    _first_answer(bench, Recipe("random", 2_000_000 // scale, 10_000_000 // scale), peers)


def _write(bench: Bench, recipe: Recipe) -> tuple[str, int]:
    """An edge list that means the same to every peer: one component, with no parallel edges."""
    from scipy.sparse import coo_array, csgraph

    table = pa.Table.from_batches(recipe.edge_batches())
    a, b, weights = (table[name].to_numpy() for name in ("source", "target", "weight"))
    labels = csgraph.connected_components(coo_array((weights, (a, b)), [recipe.nodes] * 2))[1]
    inside = labels == np.bincount(labels).argmax()
    pairs = np.minimum(a, b) * recipe.nodes + np.maximum(a, b)
    kept = np.sort(np.unique(pairs, return_index=True)[1])
    kept, numbers = kept[inside[a[kept]]], np.cumsum(inside) - 1
    columns = {"a": numbers[a[kept]], "b": numbers[b[kept]], "w": weights[kept].round(6) + 1e-3}
    path = str(bench.folder / f"{recipe.model}.csv")
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(include_header=False, delimiter=" "))
    return path, int(inside.sum())


def _warm(bench: Bench, title: str, recipe: Recipe, names: list[str]) -> None:
    file, nodes = _write(bench, recipe)
    rng = np.random.default_rng(1)
    ends = rng.integers(nodes, size=(12, 5)).tolist()
    work: dict[str, list[Any]] = {
        "distances": [row[:1] for row in ends[:3]],
        "distance": [row[:2] for row in ends],
        "reachable": [(*row[:2], *sorted(rng.random(2).tolist())) for row in ends],
        "tree": [[row] for row in ends[:2]],
    }
    figures: Figures = {task: {} for task in ("load", "file size", *work, "tree cost")}
    for name in names:
        peer = _peers.PEERS[name](file, nodes)
        figures["load"][name] = timed(peer.load)[0]
        if peer.suffix:
            figures["file size"][name] = os.path.getsize(file + peer.suffix)
        if name == "wgsdb":
            ours = peer
            ours.graph.create_index("span")
            continue
        for task in filter(partial(hasattr, peer), work):
            try:
                runs = _race(getattr(ours, task), getattr(peer, task), work[task])
            except TimeoutError as error:
                print(f"{title}, {task}: {name} gave {error}")
                continue
            (our_seconds, our_answers), (seconds, answers) = runs.transpose(1, 2, 0)
            if task == "tree":
                figures["tree cost"] |= {"wgsdb": 1, name: answers.sum() / our_answers.sum()}
            else:
                agree(our_answers, answers, f"{name}'s {task}")
            figures[task] |= {"wgsdb": 1, name: seconds.sum() / our_seconds.sum()}
        del peer
    targets = {"distances": 0.7, "distance": 0.5}
    for task, values in figures.items():
        _report(bench, f"{title}, {task}", values, targets.get(task))


def _race(ours: Callable[..., Any], theirs: Callable[..., Any], queries: Sequence[Any]) -> Array:
    """For each query, ours and then theirs: the seconds, and the answer as one number.

    They take turns, so that both meet the same noise. Quick ones get three turns.
    """
    runs: list[list[tuple[float, float]]] = []
    for query in queries:
        turns = [[timed(partial(call, *query)) for call in (ours, theirs)]]
        for _ in range(2 * (max(seconds for seconds, _ in turns[0]) < SECONDS / 2)):
            turns.append([timed(partial(call, *query)) for call in (ours, theirs)])
        best = [min(side, key=itemgetter(0)) for side in zip(*turns, strict=True)]
        runs.append([(seconds, float(np.sum(_plain(answer)))) for seconds, answer in best])
        if sum(run[1][0] for run in runs) > SECONDS:
            break
    return np.array(runs)


def _plain(answer: Any) -> Any:
    return list(answer) if hasattr(answer, "__iter__") and not np.ndim(answer) else answer


def _first_answer(bench: Bench, recipe: Recipe, names: list[str]) -> None:
    """A new process, with the file in the system's cache, to its first shortest path."""
    file, nodes = _write(bench, recipe)
    seconds: dict[str, float] = {}
    memory, resident, answers = {}, {}, {}
    title = "10M edges, process start to first path"

    def start(name: str, target: int, runs: int) -> tuple[float, Any]:
        command = [sys.executable, "-P", _peers.__file__, name, file, *map(str, (nodes, 7, target))]
        return min(timed(partial(subprocess.check_output, command)) for _ in range(runs))

    for name in names:
        if name == "NetworkX" and not bench.quick:
            continue  # It needs minutes and gigabytes here.
        if _peers.PEERS[name].suffix:
            _peers.PEERS[name](file, nodes).load()
        if name == "LadybugDB":  # It only opens its file and looks up a node.
            both = {"wgsdb": seconds["wgsdb"], name: start(name, 7, 3)[0]}
            _report(bench, f"{title}, against only opening a database", both, 1)
            continue
        seconds[name], output = start(name, nodes // 2, 3 if name == "wgsdb" else 1)
        answers[name], memory[name], resident[name] = map(float, output.split())
        agree(answers["wgsdb"], answers[name], f"{name}'s first path")
    _report(bench, title, seconds, 1 / 20)
    _report(bench, f"{title}, peak memory of its own", memory, 1 / 10)
    _report(bench, f"{title}, the same with mapped pages of the system's cache", resident, None)


def _report(bench: Bench, what: str, values: dict[str, float], target: float | None) -> None:
    """Ours over the best peer's, so that a figure above 1 is a loss."""
    others = [value for name, value in values.items() if name != "wgsdb"]
    if others:
        detail = ", ".join(f"{name} {value:.4g}" for name, value in values.items())
        bench.report(f"{what}, over the best peer", values["wgsdb"] / min(others), detail, target)
