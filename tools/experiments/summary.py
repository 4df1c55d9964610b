"""From trials to rows: one for each query under each method, and their means.

Means are taken over the queries that a method finished. The others are counted apart.
"""

from __future__ import annotations

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.experiments.confidence import half_width
from wgsdb.tools.experiments.cross_check import best_of, contradicts, is_trivial, total
from wgsdb.tools.experiments.families import Family
from wgsdb.tools.experiments.results import Row
from wgsdb.tools.experiments.schedule import Series
from wgsdb.tools.experiments.trial import CURVE_SIZES, Trial

_NOT_AVERAGED = {"query", "status", "exact", "wrong", "trivial", "answers", "error", "asked"}


@dataclass
class Sample:
    """What one method did at one point of a sweep, on one graph or several."""

    queries: list[Row] = field(default_factory=list)
    curves: list[Sequence[int]] = field(default_factory=list)
    builds: list[dict[str, float]] = field(default_factory=list)

    def summary(self) -> Row:
        done = [row for row in self.queries if row["status"] == "done"]
        stopped = [row["pages"] for row in self.queries if row["status"] == "stopped"]
        statuses = Counter(row["status"] for row in self.queries)
        row: Row = {}
        if times := [each["ms"] for each in done]:
            row |= {
                "median_ms": statistics.median(times),
                "p95_ms": float(np.percentile(times, 95)),
            }
        for name in dict.fromkeys(name for each in done for name in each):
            if name not in _NOT_AVERAGED:
                row |= _mean("mean_ms" if name == "ms" else name, _column(done, name))
        for name in self.builds[0]:
            row[name] = statistics.mean(build[name] for build in self.builds)
        row.setdefault("quality", None)
        row["answered"] = sum(each["answers"] > 0 for each in done)
        row["proven"] = sum(each["exact"] for each in done)
        row |= {status: statuses[status] for status in ("done", "stopped", "failed", "skipped")}
        row["wrong"] = sum(each["wrong"] for each in self.queries)
        row["trivial"] = statistics.fmean(each["trivial"] for each in self.queries)
        return row | ({"stopped_pages": statistics.fmean(stopped)} if stopped else {})

    def curve(self) -> Iterator[Row]:
        """The mean misses for each size of buffer, up to one that holds all that is read."""
        for size, misses in zip(CURVE_SIZES, zip(*self.curves, strict=True), strict=False):
            yield {"buffer": size} | _mean("misses", misses)
            if misses == tuple(curve[-1] for curve in self.curves):
                return


def judged(db: wgsdb.Database, family: Family, rivals: Sequence[Series]) -> Iterator[list[Row]]:
    """The rows of each of some series that answer the same queries."""
    known: dict[str, list[tuple[Trial | None, bool]]] = {}
    trusted_first = sorted(rivals, key=lambda series: not series.method.is_built_in)
    for series in rivals:
        question, options = series.method.question, series.method.options
        queries = [query._replace(keywords=query.keywords | options) for query in series.queries]
        if question not in known:
            alike = (each.trials for each in trusted_first if each.method.question == question)
            bests = list(map(best_of, zip(*alike, strict=True)))
            known[question] = [
                (best, is_trivial(db, query, best))
                for query, best in zip(series.queries, bests, strict=True)
            ]
        yield [
            _row(result, best, family, query.keywords) | {"trivial": trivial, "asked": query}
            for query, result, (best, trivial) in zip(
                queries, series.trials, known[question], strict=True
            )
        ]


def _row(result: Trial, best: Trial | None, family: Family, keywords: dict[str, Any]) -> Row:
    row: Row = {"status": result.status, **result.figures, "answers": len(result.costs)}
    if result.costs and result.costs[0] is not True:
        row["cost"] = total(result.costs) / len(result.costs)
    if best is not None and (result.status == "done" or result.costs):
        row["quality"] = family.score(result.costs, best.costs)
    row["exact"] = result.exact
    row["wrong"] = best is not None and contradicts(result, best, family, keywords)
    return row | ({"error": result.error} if result.error else {})


def _column(rows: list[Row], name: str) -> list[float]:
    """A structure that a query did not read counts as 0 pages."""
    values = (row.get(name, 0 if name.startswith("pages_") else None) for row in rows)
    return [value for value in values if value is not None]


def _mean(name: str, values: Sequence[float]) -> Row:
    return {name: statistics.fmean(values), f"{name}_ci": half_width(values)} if values else {}
