"""Building and checking the `hubs` index."""

from __future__ import annotations

import math
import os
import random
import shutil
import sys

from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.query.paths.hubs.order import extend_order
from wgsdb.query.paths.hubs.pruning import Labelling
from wgsdb.query.paths.shortest import PathFinder
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.errors import CorruptError, QueryError, StorageError
from wgsdb.storage.file.catalog import COST, IndexInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.view import Graph
from wgsdb.storage.progress import Progress

HOP_BYTES = 16
CHECKED_PAIRS = 32


def build(
    writer: Writer,
    index: IndexInfo,
    progress: Progress,
    max_distance: float | None = None,
    objective: str = "edge",
    balance: float = 0.5,
    directed: bool = True,
    max_bytes: int | None = None,
) -> None:
    """`objective` and `balance` are those of keyword search, which ignores direction."""
    for name, value in (("max_distance", max_distance), ("max_bytes", max_bytes)):
        if value is not None and not (isinstance(value, int | float) and value >= 0):
            raise QueryError(f"{name} must be 0 or more, got {value!r}")
    if objective not in ("edge", "node", "combined"):
        raise QueryError(f"unknown objective {objective!r}; choose from edge, node, combined")
    if not (isinstance(balance, int | float) and 0 <= balance <= 1):
        raise QueryError(f"balance must be from 0 to 1, got {balance!r}")
    if not index.on.startswith("edge.") or writer.catalog.columns[index.on].type == "time":
        raise QueryError("the hubs index needs a column of edges that can be added up")
    node_share = {"edge": 0, "node": 1}.get(objective, balance)
    directed = bool(directed and objective == "edge" and writer.catalog.directed)
    index.options |= {"objective": objective, "directed": directed}
    index.options.pop("balance", None)
    if objective == "combined":
        index.options["balance"] = balance
    index.meta["node_share"] = node_share
    index.columns = [index.on] * (node_share < 1) + [COST] * (node_share > 0)

    graph = _view(writer.reader, index)
    refuse_negative(graph, range(graph.node_rows))
    labelling = Labelling(
        graph, min(sys.float_info.max, math.inf if max_distance is None else max_distance)
    )
    room, limit = _room(writer.path, max_bytes)
    order = Vector(4)
    while labelling.ranked < graph.node_rows:
        progress("labelling", labelling.ranked, graph.node_rows)
        if labelling.ranked == len(order):
            extend_order(labelling, order)
        labelling.add_hubs(order, 1 << 17)
        if labelling.entries * HOP_BYTES > room:
            raise _too_large(limit, room, f"{labelling.ranked:,} of {graph.node_rows:,}")
    labelling.write(writer, index.prefix, progress)
    if max_bytes is not None and writer.catalog.stored_bytes(index.prefix) > max_bytes:
        raise _too_large("max_bytes", max_bytes, "all")


def check(reader: Reader, index: IndexInfo) -> None:
    """Hold the labels against search, for a seeded sample of pairs."""
    graph = _view(reader, index)
    labels, search = Labels(graph, index), PathFinder(graph, True)
    rng = random.Random(0)
    for _ in range(min(CHECKED_PAIRS, graph.node_rows**2)):
        a, b = rng.randrange(graph.node_rows), rng.randrange(graph.node_rows)
        if not (graph.admits(a) and graph.admits(b)):
            continue
        stored, true = labels.distance(a, b), search.distance(a, b)
        if min(stored, true) < labels.max_distance and not math.isclose(stored, true):
            raise CorruptError(f"the hubs index gives {stored} for a distance of {true}")


def _view(reader: Reader, index: IndexInfo) -> Graph:
    share = index.meta["node_share"]
    weight = index.on if share < 1 else None
    directed = index.options["directed"]
    return Graph(reader, weight=weight, directed=directed, edge_share=1 - share, node_share=share)


def _room(path: str, max_bytes: float | None) -> tuple[float, str]:
    """How large the labels may grow, and what sets that limit."""
    limits: list[tuple[float, str]] = [(shutil.disk_usage(path).free, "the free disk space")]
    if max_bytes is not None:
        limits.append((max_bytes, "max_bytes"))
    elif hasattr(os, "sysconf"):
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        limits.append((memory // 2, "half of this machine's memory"))
    return min(limits)


def _too_large(limit: str, room: float, hubs: str) -> StorageError:
    return StorageError(
        f"the hubs index outgrew {limit} ({room:,.0f} bytes) after {hubs} nodes; "
        "allow more, or keep only near pairs with max_distance"
    )
