"""Many distances at once: by an index, pair by pair, or by searches that pairs and cores share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.arguments import hop_limit, is_many
from wgsdb.handle import Handle
from wgsdb.parallel import run_parts
from wgsdb.planning.paths import LABEL_SETTING, Finder, cost_limit, index_finder, search_finder
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.paths.many import ManyDistances
from wgsdb.records import Id
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.view import Graph

# A batch is cut into about this many parts for the cores to share.
PARTS = 64
# An index is asked for a matrix this many cells at a time.
CELLS = 1 << 16


class DistanceBatch:
    """Many pairs of one view. Only its own two ends are exempt for each."""

    def __init__(
        self,
        db: Handle,
        graph: Graph,
        sources: Iterable[Id],
        targets: Iterable[Id] | None,
        max_hops: int | None,
        cutoff: float | None,
    ) -> None:
        self._db, self._graph = db, graph
        self._max_hops, self._limit = hop_limit(max_hops), cost_limit(graph, cutoff)
        self._starts = self._numbers("sources", sources)
        self._ends = self._starts if targets is None else self._numbers("targets", targets)

    def pairs(self, method: str) -> NDArray[np.float64]:
        if len(self._starts) != len(self._ends):
            raise QueryError(f"got {len(self._starts)} sources but {len(self._ends)} targets")
        finder = self._finder(method)
        if finder is None:
            return self._checked(self._shared_pairs())
        return self._checked(_pair_by_pair(finder, self._starts, self._ends))

    def matrix(self, method: str) -> NDArray[np.float64]:
        finder = self._finder(method)
        return self._checked(self._shared_rows() if finder is None else self._rows_by(finder))

    def _finder(self, method: str) -> Finder | None:
        """What answers pair by pair, or None if searches are to be shared."""
        graph = self._graph
        if (finder := index_finder(graph, method, self._max_hops)) is not None:
            return finder
        if graph.may_be_negative:
            named = [*self._starts.tolist(), *self._ends.tolist()]
            refuse_negative(graph.exempting(named), self._starts.tolist())
        if method != "auto" and self._max_hops is None:
            return search_finder(graph, (), method, self._limit)
        graph.reader.ran("bidirectional" if self._max_hops is None else LABEL_SETTING)
        return None

    def _shared_pairs(self) -> NDArray[np.float64]:
        starts, ends = self._starts, self._ends
        backward = len(np.unique(ends)) < len(np.unique(starts))
        if backward:
            starts, ends = ends, starts
        order = np.argsort(starts, kind="stable")
        starts, ends, costs = starts[order], ends[order], np.empty(len(order))
        firsts = np.searchsorted(starts, starts[:: len(starts) // PARTS + 1])
        cuts = [*np.unique(firsts).tolist(), len(starts)]

        def fill(kernel: Any, part: int) -> None:
            some = slice(cuts[part], cuts[part + 1])
            kernel.fill_pairs(starts[some], ends[some], costs[some])

        self._run(backward, fill, len(cuts) - 1)
        found = np.empty_like(costs)
        found[order] = costs
        return found

    def _shared_rows(self) -> NDArray[np.float64]:
        backward = len(self._ends) < len(self._starts)
        starts, ends = (self._ends, self._starts) if backward else (self._starts, self._ends)
        found, step = _empty_matrix(len(starts), len(ends)), len(starts) // PARTS + 1

        def fill(kernel: Any, part: int) -> None:
            some = slice(part * step, (part + 1) * step)
            kernel.fill_rows(starts[some], ends, found[some])

        self._run(backward, fill, -(-len(starts) // step))
        return np.ascontiguousarray(found.T) if backward else found

    def _rows_by(self, finder: Finder) -> NDArray[np.float64]:
        found = _empty_matrix(len(self._starts), len(self._ends))
        if hasattr(finder, "fill_rows"):  # It shares the work of a row.
            finder.fill_rows(self._starts, self._ends, found)
            return found
        step = CELLS // (len(self._ends) + 1) + 1
        for first in range(0, len(self._starts), step):
            some = self._starts[first : first + step]
            pairs = np.repeat(some, len(self._ends)), np.tile(self._ends, len(some))
            found[first : first + step] = _pair_by_pair(finder, *pairs).reshape(
                len(some), len(self._ends)
            )
        return found

    def _checked(self, found: NDArray[np.float64]) -> NDArray[np.float64]:
        """Without what is beyond the cutoff. Raises unless the rest is exact."""
        if self._limit < math.inf:
            found[found > self._limit] = math.inf
        self._graph.cost(found.max(initial=0, where=found < math.inf))
        return found

    def _numbers(self, name: str, ids: Iterable[Id]) -> NDArray[np.uint32]:
        if not is_many(ids):
            raise QueryError(f"{name} must be a list or an array of ids, got {ids!r:.80}")
        return np.frombuffer(memoryview(self._graph.tables.numbers(ids)), np.uint32)

    def _run(self, backward: bool, fill: Callable[[Any, int], None], parts: int) -> None:
        graph = self._graph

        def worker(reader: Reader) -> Callable[[int], None]:
            reverse = graph.reverse != backward
            own = Graph(reader, graph.filter, graph.weight, graph.directed, reverse=reverse)
            kernel = ManyDistances(own, self._max_hops, self._limit)
            return lambda part: fill(kernel, part)

        run_parts(self._db, graph.reader, worker, parts)


def _pair_by_pair(
    finder: Finder, starts: NDArray[np.uint32], ends: NDArray[np.uint32]
) -> NDArray[np.float64]:
    vectors = Vector(4, len(starts)), Vector(4, len(ends))
    for vector, numbers in zip(vectors, (starts, ends), strict=True):
        np.frombuffer(memoryview(vector), np.uint32)[:] = numbers
    return np.frombuffer(memoryview(finder.distances(*vectors)), np.float64)


def _empty_matrix(rows: int, columns: int) -> NDArray[np.float64]:
    try:
        return np.empty((rows, columns))
    except MemoryError:
        raise QueryError(f"a matrix of {rows:,} by {columns:,} does not fit in memory") from None
