"""Running an experiment: a workload under every method, cross-checked, over a sweep."""

from __future__ import annotations

import os
import statistics
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.experiments.families import FAMILIES, Family, Query, Sampler
from wgsdb.tools.experiments.results import Row, Table
from wgsdb.tools.experiments.settings import GRAPH_SWEEPS, QUERY_SWEEPS, Settings
from wgsdb.tools.experiments.trial import Trial, trial
from wgsdb.tools.generate import generate

Trials = list[Trial | Exception]


def run(
    db: wgsdb.Database | None,
    family: str,
    settings: Settings | None = None,
    sweep: tuple[str, Sequence[Any]] | None = None,
) -> Table:
    """Run a family's methods on `db`, or on a generated graph if it is None or empty.

    `sweep` is a setting's name and its values. Indexes are built in a copy: `db` is not changed.
    """
    settings = settings or Settings()
    name, values = sweep or (None, [None])
    if family not in FAMILIES:
        raise wgsdb.QueryError(f"unknown experiment {family!r}; choose from {', '.join(FAMILIES)}")
    if name is not None and name not in GRAPH_SWEEPS + QUERY_SWEEPS:
        known = ", ".join(GRAPH_SWEEPS + QUERY_SWEEPS)
        raise wgsdb.QueryError(f"cannot sweep over {name!r}; choose from {known}")
    if name == "buffer":
        name, values, settings = None, [None], replace(settings, buffers=values)
    table = Table(family, FAMILIES[family].quality, name)
    with ExitStack() as graph:
        for position, value in enumerate(values):
            point = replace(settings, **{name: value}) if name else settings
            if not position or name in GRAPH_SWEEPS:
                graph.close()
                subject = graph.enter_context(_subject(db, FAMILIES[family], point, name))
                table.describe(subject.info(), point)
            rows = _compare(subject, FAMILIES[family], point, table.notes)
            table.rows += [({name: value} if name else {}) | row for row in rows]
    return table


@contextmanager
def _subject(
    db: wgsdb.Database | None, family: Family, settings: Settings, sweep: str | None
) -> Iterator[wgsdb.Database]:
    """A database of our own, in the folder of `db`, which workers elsewhere can reach too."""
    beside = os.path.dirname(db.file) if db else None
    beside = beside if beside and os.access(beside, os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="experiment-", dir=beside) as folder:
        path = os.path.join(folder, "subject.wgs")
        copied = db is not None and db.info()["nodes"] and sweep not in GRAPH_SWEEPS
        if db is not None and copied:
            db.backup(path)
        with wgsdb.open(path) as subject:
            for name in {index["name"] for index in subject.info()["indexes"]}:
                subject.drop_index(name)
            if not copied:
                shape = {
                    "nodes": settings.nodes,
                    "weights": settings.weights,
                    "seed": settings.seed,
                }
                if settings.model in ("random", "power-law"):
                    shape["edges"] = round(settings.density * settings.nodes)
                generate(
                    subject, settings.model, progress=settings.progress, **shape, **family.recipe
                )
            yield subject


def _compare(db: wgsdb.Database, family: Family, settings: Settings, notes: list[str]) -> list[Row]:
    for method in set(settings.methods or ()) - family.methods.keys():
        raise wgsdb.QueryError(
            f"unknown method {method!r}; choose from {', '.join(family.methods)}"
        )
    sampler = Sampler(db, settings.seed)
    queries = [family.workload(sampler, settings) for _ in range(settings.queries)]
    chosen = [method for method in family.methods if method in (settings.methods or family.methods)]
    trials: dict[str, Trials] = {}
    builds: dict[str, Row] = {}
    for index, methods in groupby(chosen, family.methods.get):
        try:
            build = _build(db, index, settings) if index else {}
        except wgsdb.Error as error:
            notes.append(f"{', '.join(methods)} did not run: {error}")
            continue
        for method in methods:
            trials[method], builds[method] = _try(db, queries, method, settings), build
            errors = [str(result) for result in trials[method] if isinstance(result, Exception)]
            notes += [f"{method} failed on {len(errors)} queries: {error}" for error in errors[:1]]
        if index:
            db.drop_index(index)
    best = [_best(results) for results in zip(*trials.values(), strict=True)]
    return [
        {"method": method} | _summary(results) | builds[method] | _judge(results, best, family)
        for method, results in trials.items()
    ]


def _build(db: wgsdb.Database, index: str, settings: Settings) -> Row:
    options: dict[str, Any] = (
        {} if index in ("span", "blinks") else {"max_bytes": settings.max_bytes}
    )
    if index == "hubs":
        options["directed"] = False
    on = "weight" if index in ("hubs", "blinks") else settings.on
    start = time.perf_counter()
    size = db.create_index(index, on, progress=settings.progress, **options)["bytes"]
    return {"index_bytes": size, "build_s": time.perf_counter() - start}


def _try(db: wgsdb.Database, queries: list[Query], method: str, settings: Settings) -> Trials:
    def progress(_: str, done: int, total: int | None) -> None:
        if settings.progress is not None:
            settings.progress(method, done, total)

    fixed = method.partition("+")[0], settings.buffers, settings.cold, settings.timeout
    with ThreadPoolExecutor(1) as alone:  # One at a time, so that the times are undisturbed.
        arguments = [(query, *fixed) for query in queries]
        return db.map(trial, arguments, settings.executor or alone, count=False, progress=progress)


def _best(results: Sequence[Trial | Exception]) -> Trial | None:
    """A proven answer to one query, or else the fullest and cheapest."""
    answered = [result for result in results if isinstance(result, Trial)]
    return min(answered, key=lambda t: (not t.exact, -len(t.costs), np.sum(t.costs)), default=None)


def _summary(results: Trials) -> Row:
    figures = [result.figures for result in results if isinstance(result, Trial)]
    if not figures:
        return {}
    times = [figure["ms"] for figure in figures]
    row: Row = {"median_ms": statistics.median(times), "p95_ms": float(np.percentile(times, 95))}
    for name in list(figures[0])[1:]:
        row[name] = statistics.fmean(figure[name] for figure in figures)
    return row


def _judge(results: Trials, best: list[Trial | None], family: Family) -> Row:
    """An answer is wrong if it beats a proven one, or is called exact and differs from one."""
    pairs = [(r, b) for r, b in zip(results, best, strict=True) if isinstance(r, Trial) and b]
    scores = [family.score(r.costs, b.costs) for r, b in pairs if r.costs or not r.stopped]
    known = [score for score in scores if score is not None]
    return {
        "quality": statistics.fmean(known) if known else None,
        "proven": sum(r.exact for r, _ in pairs),
        "stopped": sum(r.stopped for r, _ in pairs),
        "failed": len(results) - len(pairs),
        "wrong": sum(b.exact and _contradicts(r, b, family) for r, b in pairs),
    }


def _contradicts(result: Trial, best: Trial, family: Family) -> bool:
    if result.exact:
        same_size = len(result.costs) == len(best.costs)
        return not (same_size and np.allclose(result.costs, best.costs, rtol=1e-9, atol=0))
    return bool(result.costs) and (family.score(result.costs, best.costs) or 1) < 1 - 1e-9
