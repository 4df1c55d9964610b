"""One query under one method: counted, timed warm, and timed cold. Runs on a worker."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import wgsdb
from wgsdb.tools.experiments.families import Query


class Trial(NamedTuple):
    costs: list[Any]
    exact: bool
    stopped: bool
    # By the name of their column in the table.
    figures: dict[str, float]


def trial(
    db: wgsdb.Database,
    query: Query,
    method: str,
    buffers: Sequence[int],
    cold: bool,
    timeout: float,
) -> Trial:
    def ask() -> Trial:
        call = getattr(db, query.call)
        try:
            answer = call(*query.arguments, **query.keywords, method=method, timeout=timeout)
        except wgsdb.Timeout:
            return Trial([], False, True, {})
        if isinstance(answer, wgsdb.Ranked):
            return Trial([found.cost for found in answer], answer.exact, answer.stopped, {})
        return Trial([answer], True, False, {})

    with ExitStack() as stack:  # This run also warms the caches.
        io = stack.enter_context(db.measure())
        misses = {size: stack.enter_context(db.measure(size)) for size in buffers}
        outcome = ask()
    seconds = io.seconds
    if not outcome.stopped:  # Counting takes time, so the clock gets a run of its own.
        start = time.perf_counter()
        ask()
        seconds = time.perf_counter() - start
    figures = outcome.figures
    figures |= {"ms": 1e3 * seconds, "pages": io.pages}
    figures |= {f"misses_{size}": counts.reads for size, counts in misses.items()}
    figures["edges"] = io.edges
    if cold:
        db.evict()
        with db.measure() as io:
            ask()
        figures |= {"cold_ms": 1e3 * io.seconds, "cold_bytes": 4096 * io.pages}
        if io.disk_bytes is not None:
            figures["os_bytes"] = io.disk_bytes
            figures["lmdb_bytes"] = 4096 * db.cached_pages()["lmdb"]
    return outcome
