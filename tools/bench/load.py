"""Loading a CSV file: against NetworkX and LadybugDB, and the size and memory that it takes.

Each load runs in a new process, and is timed there from after the library is imported.
"""

from __future__ import annotations

import multiprocessing
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, timed

# Seconds, edges, and the bytes of the file.
Outcome = tuple[float, int, int]


def run(bench: Bench) -> None:
    edges = 50_000 if bench.quick else 5_000_000
    for ids in ("integer", "text"):
        _compare(bench, ids, edges)
    if Path("/proc/self/status").exists():
        edges = 200_000 if bench.quick else 29_000_000
        _write_graph(bench.folder, "text", edges)
        seconds, peak = _apart(_peak_memory, bench.folder)
        what = f"anonymous MiB at the peak of loading {edges:,} edges"
        bench.report(what, peak / 2**20, f"{seconds:.1f} s", at_most=1024)


def _compare(bench: Bench, ids: str, edges: int) -> None:
    _write_graph(bench.folder, ids, edges)
    seconds, count, size = _apart(_wgsdb, bench.folder)
    agree(count, edges, "wgsdb's edges")
    bench.report(f"{ids} ids: seconds to load {edges:,} edges", seconds)
    bench.report(f"{ids} ids: bytes per edge", size / edges, at_most=64)
    for peer in filter(find_spec, ("ladybug", "kuzu")):  # LadybugDB continues Kuzu.
        theirs, count, size = _apart(_ladybug, bench.folder, ids, peer)
        agree(count, edges, f"{peer}'s edges")
        detail = f"it took {theirs:.2f} s and {size / edges:.0f} bytes per edge"
        bench.report(f"{ids} ids: time over {peer}'s", seconds / theirs, detail, at_most=0.5)
    theirs, count, _ = _apart(_networkx, bench.folder, ids)
    with wgsdb.open(bench.folder / "graph.wgs") as db:
        agree(count, db.info()["nodes"], "NetworkX's nodes")
    detail = f"it took {theirs:.1f} s"
    bench.report(f"{ids} ids: times faster than NetworkX", theirs / seconds, detail, at_least=5)


def _write_graph(folder: Path, ids: str, edges: int) -> None:
    """A random graph with a node for every five edges, and weights with two decimals."""
    import pyarrow as pa
    from pyarrow import compute, csv

    def named(numbers: Any) -> Any:
        if ids == "integer":
            return pa.array(numbers)
        return compute.binary_replace_slice(pa.array(numbers).cast(pa.string()), 0, 0, "node-")

    def write(file: Any, *columns: Any) -> None:
        table = pa.table(columns, names=[str(n) for n in range(len(columns))])
        csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))

    rng, nodes, step = np.random.default_rng(0), edges // 5, min(edges, 1_000_000)
    with open(folder / "nodes.csv", "wb") as file:
        write(file, named(np.arange(nodes)))
    with open(folder / "edges.csv", "wb") as file:
        for _ in range(edges // step):
            sources, targets = rng.integers(0, nodes, (2, step))
            write(file, named(sources), named(targets), rng.integers(1, 100_000, step) / 100)


def _apart(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _wgsdb(folder: Path) -> Outcome:
    (folder / "graph.wgs").unlink(missing_ok=True)
    with wgsdb.open(folder / "graph.wgs") as db:
        seconds, report = timed(lambda: db.load(folder / "edges.csv"))
        return seconds, report.edges, db.info()["bytes"]


def _ladybug(folder: Path, ids: str, package: str) -> Outcome:
    ladybug, path = import_module(package), folder / "graph.lbug"
    connection = ladybug.Connection(ladybug.Database(str(path)))
    key = "INT64" if ids == "integer" else "STRING"
    connection.execute(f"CREATE NODE TABLE N(id {key} PRIMARY KEY)")
    connection.execute("CREATE REL TABLE E(FROM N TO N, weight DOUBLE)")
    seconds = 0.0
    for table, name in (("N", "nodes.csv"), ("E", "edges.csv")):
        copy = f"COPY {table} FROM '{(folder / name).as_posix()}' (header=false)"
        seconds += timed(partial(connection.execute, copy))[0]
    count = connection.execute("MATCH ()-[e:E]->() RETURN count(e)").get_next()[0]
    size = path.stat().st_size
    for file in folder.glob("graph.lbug*"):
        file.unlink()
    return seconds, count, size


def _networkx(folder: Path, ids: str) -> Outcome:
    import networkx

    read, type = networkx.read_weighted_edgelist, int if ids == "integer" else None
    seconds, graph = timed(lambda: read(folder / "edges.csv", delimiter=",", nodetype=type))
    return seconds, len(graph), 0


def _peak_memory(folder: Path) -> tuple[float, int]:
    done, peak = threading.Event(), 0

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.01):
            status = Path("/proc/self/status").read_text()
            peak = max(peak, 1024 * int(status.partition("RssAnon:")[2].split()[0]))

    threading.Thread(target=watch, daemon=True).start()
    seconds = _wgsdb(folder)[0]
    done.set()
    return seconds, peak
