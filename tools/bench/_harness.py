"""What benchmarks share: scratch databases, timing and reporting."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np
from numpy.typing import NDArray

import wgsdb

T = TypeVar("T")
Array = NDArray[Any]


class NoData(Exception):
    """The real graphs are not on this machine."""


class Bench:
    def __init__(self, folder: Path, data: str | None, quick: bool) -> None:
        self.folder = folder
        self.quick = quick
        self._data = data
        self._files = 0

    def data(self, name: str) -> Path:
        """The path of a real graph."""
        if not self._data:
            raise NoData
        return Path(self._data, name)

    def load(self, edges: Any, nodes: Any = None, **options: Any) -> wgsdb.Database:
        """A new database of `load`'s arguments."""
        self._files += 1
        db = wgsdb.open(self.folder / f"{self._files}.wgs")
        db.load(edges, nodes, **options)
        return db

    def load_arrays(self, sources: Array, targets: Array, weights: Array) -> wgsdb.Database:
        import pyarrow as pa

        return self.load(pa.table({"source": sources, "target": targets, "weight": weights}))

    def report(
        self,
        what: str,
        value: float,
        detail: str = "",
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        """Print one figure, and whether it meets its target if it has one."""
        verdict = ""
        if at_most is not None:
            verdict = f" [target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}]"
        if at_least is not None:
            verdict = f" [target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}]"
        figure = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.5g}"
        click.echo(f"{what}: {figure}{f' ({detail})' if detail else ''}{verdict}")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds that `work` takes, and its result."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def fastest(work: Callable[[], object], runs: int = 3) -> float:
    """The least time of several runs."""
    return min(timed(work)[0] for _ in range(runs))


def by_turns(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median seconds of each, after a warm-up. They take turns, to meet the same noise."""
    times = [[timed(work)[0] for work in works] for _ in range(rounds + 1)]
    medians: list[float] = np.median(times[1:], axis=0).tolist()
    return medians


def agree(ours: Any, theirs: Any, what: str) -> None:
    """Stop the benchmark if two answers, or arrays of them, differ."""
    if not np.allclose(ours, theirs, rtol=1e-9, atol=0):
        raise AssertionError(f"the answers disagree: {what}")


def grid_edges(side: int) -> tuple[Array, Array]:
    """The edges of a square grid whose nodes are numbered row by row."""
    nodes = np.arange(side * side).reshape(side, side)
    return (
        np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()]),
        np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()]),
    )


def scipy_matrix(sources: Array, targets: Array, weights: Array, directed: bool = False) -> Any:
    """The graph as SciPy searches it fastest: CSR, both ways, the lightest of parallel edges."""
    from scipy.sparse import csr_array

    if not directed:
        sources, targets = np.concatenate([sources, targets]), np.concatenate([targets, sources])
        weights = np.concatenate([weights, weights])
    size = int(max(sources.max(), targets.max())) + 1
    order = np.argsort(weights, kind="stable")
    keep = order[
        np.unique((sources.astype(np.int64) * size + targets)[order], return_index=True)[1]
    ]
    ends = sources[keep].astype(np.int32), targets[keep].astype(np.int32)
    return csr_array((weights[keep].astype(float), ends), shape=(size, size))


def matrix_of(db: wgsdb.Database) -> tuple[Any, dict[wgsdb.Id, int]]:
    """A database's graph as an undirected SciPy matrix, and the row of each id."""
    rows = {node.id: row for row, node in enumerate(db.nodes())}
    edges = np.array([(rows[e.source], rows[e.target], e.weight) for e in db.edges()])
    matrix = scipy_matrix(edges[:, 0].astype(int), edges[:, 1].astype(int), edges[:, 2])
    matrix.resize((len(rows), len(rows)))
    return matrix, rows
