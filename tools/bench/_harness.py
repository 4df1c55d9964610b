"""What a benchmark is given: scratch databases, timing, and a report that checks its figures."""

from __future__ import annotations

import math
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import click
import numpy as np
from numpy.typing import NDArray

import wgsdb
from wgsdb.tools.bench._timing import ROUNDS, Figure, Impossible, Side, Timing, by_turns, duration
from wgsdb.tools.generate import Recipe, generate

Array = NDArray[Any]
PEERS = (
    *("distributed", "igraph", "ladybug", "networkit", "networkx"),
    *("pcst_fast", "raphtory", "routingkit_cch", "rustworkx", "scipy"),
)
# The files of each real graph, and the options that load it.
REAL: dict[str, tuple[str, dict[str, Any]]] = {
    "Bitcoin OTC": (
        "temporal/soc-sign-bitcoinotc.csv.gz",
        {"columns": ["source", "target", "rating", "time"]},
    ),
    "Chicago Regional": ("roads/chicago_regional.csv.gz", {"directed": True}),
    "Chicago Sketch": ("roads/chicago.csv", {"directed": True}),
    "Chinook": ("chinook/Chinook_Sqlite.sqlite.gz", {}),
    "CollegeMsg": ("temporal/CollegeMsg.txt.gz", {"columns": ["source", "target", "time"]}),
    "DBLP": ("dblp/edges.csv.gz dblp/nodes.csv.gz", {}),
    "New York": ("roads/dimacs9/USA-road-d.NY.gr.gz", {}),
    "north-eastern USA": ("roads/dimacs9/NE.gr.xz", {}),
    "Oldenburg": ("roads/OL.cedge", {"columns": ["id", "source", "target", "weight"]}),
    "OpenFlights": (
        "openflights/routes.csv.gz openflights/airports.csv.gz",
        {"weight": "km", "directed": True},
    ),
    "Porto": (
        "roads/porto/edges.csv.gz roads/porto/nodes.csv.gz",
        {"weight": "metres", "directed": True},
    ),
    "WordNet": ("wordnet/edges.csv.gz wordnet/nodes.csv.gz", {}),
}
# How many times smaller a generated graph is in a quick run.
QUICK_SCALE = 100


class Skipped(Exception):
    """Something that a benchmark needs is not on this machine."""


class Bench:
    def __init__(self, folder: Path, data: str | None, quick: bool) -> None:
        self.folder, self.quick, self.failed = folder, quick, False
        self._data, self._files = data, 0

    @contextmanager
    def part(self) -> Iterator[None]:
        """A part of a benchmark. If it fails or lacks something, that is said and the next runs."""
        try:
            yield
        except Skipped as reason:
            click.echo(f"skipped: {reason}")
        except Exception as error:
            if isinstance(error, ModuleNotFoundError) and error.name in PEERS:
                click.echo(f"skipped: {error.name} is not installed; `make bench` installs it")
                return
            self.failed = True
            click.echo(f"{'REFUSED' if isinstance(error, Impossible) else 'FAILED'}: {error}")
            click.echo(traceback.format_exc(), err=True)

    def each(self, *parts: Callable[[Bench], None]) -> None:
        for part in parts:
            with self.part():
                part(self)

    def data(self, name: str) -> Path:
        """The path of a file of real data."""
        if not self._data:
            raise Skipped("set WGSDB_DATA to the folder of real graphs")
        return Path(self._data, name).resolve()

    def files(self, graph: str) -> list[Path]:
        return [self.data(name) for name in REAL[graph][0].split()]

    def new_file(self, suffix: str = ".wgs") -> Path:
        self._files += 1
        return self.folder / f"{self._files}{suffix}"

    def load(self, *sources: Any, **options: Any) -> wgsdb.Database:
        """A new database of `load`'s arguments."""
        db = wgsdb.open(self.new_file())
        db.load(*sources, **options)
        return db

    def real(self, graph: str, **options: Any) -> wgsdb.Database:
        return self.load(*self.files(graph), **REAL[graph][1] | options)

    def scaled(self, count: int) -> int:
        return max(count // QUICK_SCALE, 2) if self.quick else count

    def recipe(self, model: str, nodes: int, edges: int | None = None, **options: Any) -> Recipe:
        """A `Recipe`, which is smaller in a quick run."""
        recipe = Recipe(model, self.scaled(nodes), **options)
        return recipe if edges is None else replace(recipe, edges=self.scaled(edges))

    def generate(self, recipe: Recipe) -> wgsdb.Database:
        db = wgsdb.open(self.new_file())
        generate(db, **asdict(recipe))
        return db

    def by_turns(self, *sides: Side, rounds: int = ROUNDS, **options: Any) -> list[Timing]:
        return by_turns(*sides, rounds=1 if self.quick else rounds, **options)

    def report(
        self,
        what: str,
        figure: Figure | float,
        detail: str = "",
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        """Print one figure, its spread, and whether it meets its target if it has one."""
        value, spread = figure.median if isinstance(figure, Figure) else figure, ""
        if not math.isfinite(value):
            raise Impossible(f"{what}: {value}")
        if isinstance(figure, Figure):
            rounds, ends = len(figure.values), f"{_text(figure.low, 3)} to {_text(figure.high, 3)}"
            spread = f"{ends} in {rounds} rounds" if rounds > 1 else "one round"
        line = f"{what}: {_text(value, 3 if spread else 5)}"
        if notes := "; ".join(filter(None, [spread, detail])):
            line += f" ({notes})"
        if at_most is not None:
            line += f" [target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}]"
        if at_least is not None:
            line += f" [target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}]"
        click.echo(line)

    def ratio(
        self, what: str, above: Figure, below: Figure, detail: str = "", **target: float | None
    ) -> None:
        """Report one time over another, with both."""
        times = f"{duration(above)} over {duration(below)}"
        self.report(what, above / below, f"{times}; {detail}" if detail else times, **target)

    def gain(self, what: str, one: Figure, many: Figure, workers: int, at_least: float) -> None:
        """Report what `workers` gain over one at work for the processor."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        gain, limit = one / many, min(workers, cores or workers)
        if gain.low > limit:
            raise Impossible(f"{what}: {gain.low:.3g} or more in every round, on {limit} cores")
        self.ratio(what, one, many, at_least=at_least)


def run_benchmark(module: str, folder: Path, quick: bool) -> None:
    """The whole life of a benchmark's process."""
    bench = Bench(folder, os.environ.get("WGSDB_DATA"), quick)
    with bench.part():
        import_module(module).run(bench)
    sys.exit(int(bench.failed))


def agree(ours: Any, theirs: Any, what: str) -> None:
    """Fail if two answers, or arrays of them, differ."""
    if np.shape(ours) != np.shape(theirs) or not np.allclose(ours, theirs, rtol=1e-9, atol=0):
        raise AssertionError(f"the answers disagree: {what}")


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


def _text(value: float, digits: int) -> str:
    return f"{value:,.0f}" if abs(value) >= 999 else f"{value:.{digits}g}"
