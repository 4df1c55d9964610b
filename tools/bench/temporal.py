"""Earliest arrivals against Raphtory, and against a plain scan of the edges in time order."""

from __future__ import annotations

from functools import partial
from typing import Any

import click
import numpy as np

from wgsdb.tools.bench._harness import Bench, timed
from wgsdb.tools.bench.reach import Edges, real_graphs


def run(bench: Bench) -> None:
    count, random = 20_000 if bench.quick else 1_000_000, np.random.default_rng(0)
    sources, targets = random.integers(count // 10, size=(2, count))
    compare(bench, f"{count:,} random edges", Edges(sources, targets, np.arange(count)), 3)
    name, messages = next(real_graphs(bench))
    compare(bench, name, messages, 2 if bench.quick else 10)


def compare(bench: Bench, name: str, edges: Edges, count: int) -> None:
    """From the senders of early edges, since they reach the most. Raphtory's order is strict."""
    import pyarrow as pa

    table = pa.table(dict(zip(("source", "target", "time"), edges, strict=True)))
    db, peer = bench.load(table, unweighted=True, directed=True), _raphtory(table)
    order = np.argsort(edges.weights, kind="stable")
    rows = np.column_stack(edges)[order].tolist()
    senders = np.random.default_rng(1).choice(edges.sources[order[: len(order) // 10]], count)
    ours = theirs = reached = 0.0
    for source in senders.tolist():
        ask = partial(db.arrivals, source, on="time", strict=True)
        found = ask()
        if found != _scan(rows, source):
            raise AssertionError(f"the answers disagree: arrivals from {source}")
        ours, reached = ours + timed(ask)[0], reached + len(found)
        if peer is not None:
            theirs += timed(partial(peer, len(rows), rows[0][2] - 1, [source]))[0]
    detail = f"{ours / count * 1e3:.2f} ms for {reached / count:,.0f} nodes"
    if peer is None:
        click.echo(f"{name}: arrivals takes {detail}; install raphtory to compare")
    else:
        detail += f", against {theirs / count * 1e3:,.0f} ms"
        bench.report(
            f"{name}: arrivals, times faster than Raphtory", theirs / ours, detail, at_least=50
        )


def _scan(rows: list[list[int]], source: int) -> dict[int, int]:
    arrivals = {source: rows[0][2] - 1}
    for a, b, time in rows:
        if b not in arrivals and arrivals.get(a, time) < time:
            arrivals[b] = time
    del arrivals[source]
    return arrivals


def _raphtory(table: Any) -> Any:
    """Its function of the most hops, the start time and the seeds; None if it is not installed."""
    from importlib import import_module

    try:
        raphtory = import_module("raphtory")
    except ImportError:
        return None
    graph = raphtory.Graph()
    graph.load_edges(table.to_pandas(), time="time", src="source", dst="target")
    return partial(raphtory.algorithms.temporally_reachable_nodes, graph)
