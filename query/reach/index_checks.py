"""What the reachability indexes share: finding room for one, and checking one against the graph."""

from __future__ import annotations

import os

from wgsdb.query.reach.method import UNBOUNDED, Probe
from wgsdb.storage.errors import CorruptError, QueryError, StorageError
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.checksums import PAGE_BYTES
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.filters import EVERYTHING, HIGHEST, LOWEST, Filter
from wgsdb.storage.graph.view import Graph

CHECKED_RANGES, CHECKED_PAIRS = 4, 1000


class Room:
    """The bytes that a new index may take: the free disk, or `max_bytes` if that is less."""

    def __init__(self, path: str, index: IndexInfo, max_bytes: float | None) -> None:
        import shutil

        if max_bytes is not None and not (type(max_bytes) in (int, float) and max_bytes >= 0):
            raise QueryError(f"max_bytes must be a number, 0 or more, got {max_bytes!r}")
        self._name, self._max_bytes = index.name, max_bytes
        self._free = shutil.disk_usage(os.path.dirname(path)).free

    def require(self, payload: float, advice: str = "") -> None:
        """Raise unless arrays of `payload` bytes in all would fit."""
        size = 4096 * (int(payload) // PAGE_BYTES + 3)  # Each of up to three ends in mid-page.
        need = f"the {self._name} index needs about {size:,} bytes"
        if self._max_bytes is not None and size > self._max_bytes:
            raise QueryError(f"{need}, but max_bytes is {self._max_bytes:,.0f}{advice}")
        if size > self._free:
            raise StorageError(f"{need}, but the disk has {self._free:,} free{advice}")


def check_answers(reader: Reader, index: IndexInfo, probe: Probe) -> None:
    """Hold an index to the graph's components in a seeded sample of ranges.

    Half of the pairs are neighbours in the list of components, so both answers are tested.
    """
    import numpy as np

    from wgsdb.query.reach.components import all_components

    random = np.random.default_rng(0)
    column, bounds = reader.view(Column, index.on), index.options.get("bounds")
    rows = reader.catalog.node_rows if index.on.startswith("node.") else reader.catalog.edge_rows
    filters = [EVERYTHING]
    for pair in random.integers(rows, size=(CHECKED_RANGES, 2)) if rows else ():
        if keys := [key for row in pair if (key := column.key(row)) is not None]:
            low = LOWEST if bounds == "high" else min(keys)
            filters.append(Filter(index.on, low, HIGHEST if bounds == "low" else max(keys)))
    for admitted in filters:
        graph = Graph(reader, admitted, None, directed=False)
        nodes, ends = (np.frombuffer(memoryview(v), np.uint32) for v in all_components(graph))
        if not len(nodes):
            continue
        a, b = random.integers(len(nodes), size=(2, min(CHECKED_PAIRS, 8 * len(nodes))))
        b[::2] = a[::2] - (a[::2] > 0)
        lows = np.full(len(a), admitted.low if admitted.on else UNBOUNDED, np.int64)
        found = probe.reaches_many(nodes[a], nodes[b], lows, np.full_like(lows, admitted.high))
        expected = ends.searchsorted(a, "right") == ends.searchsorted(b, "right")
        if bytes(memoryview(found)) != expected.tobytes():
            raise CorruptError(
                f"the {index.name} index on {index.on.removeprefix('edge.')} disagrees with the "
                "graph; build it again"
            )
