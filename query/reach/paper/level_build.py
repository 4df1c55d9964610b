"""Building an index that has a minimum spanning forest for each level.

Each forest is made from the one above it and the edges of its own level.
Cost: O(m log m), and O(n) a level besides what the index does with the forest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.query.core.index import IndexJob
from wgsdb.query.reach.method import UNBOUNDED
from wgsdb.query.reach.sorted_edges import SortedEdges
from wgsdb.query.reach.spanning_forest import SpanningForest
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.writer import Writer

BOUNDS = ("both", "low", "high")


def build_levels(
    job: IndexJob,
    index: IndexInfo,
    bounds: str,
    estimate: Callable[[int, int], float],
    store: Callable[[Writer, str, SpanningForest], None],
) -> None:
    """`store` appends a forest; `estimate(nodes, edges)` is its bytes for a graph of that size.

    An index for one of the `bounds` needs one forest, and another if some edges have no value.
    """
    if bounds not in BOUNDS:
        raise QueryError(f"unknown bounds {bounds!r}; choose from {', '.join(BOUNDS)}")
    if bounds == "both":
        index.options.pop("bounds", None)
    writer, reader, limit, progress = job
    scratch, nodes = Scratch(writer.path), reader.catalog.node_rows
    edges = SortedEdges(reader, scratch, progress, index.on, negated=bounds == "low")
    keys, cuts = edges.keys, edges.at_or_above[::-1]
    if bounds != "both":
        with_values = cuts[-2] if len(cuts) > 1 else 0
        has_gaps = len(keys) and keys[0] == UNBOUNDED
        cuts = np.array([with_values, edges.count] if has_gaps else [edges.count])
    advice = (
        f"; it stores {len(cuts):,} forests of {nodes:,} nodes. The span index answers the same "
        "queries in a few bytes per edge: create_index('span'), or in the shell `index span`"
    )
    sample = cuts[:: len(cuts) // 1000 + 1].tolist()
    average = sum(estimate(nodes, count) for count in sample) / max(len(sample), 1)
    limit.require(keys.nbytes + average * len(cuts), advice)
    writer.append(index.prefix + "/weights", keys)
    forest = SpanningForest(scratch, nodes, edges)
    for done in _grow(forest, edges, cuts):
        progress("writing forests", done, len(cuts))
        store(writer, index.prefix, forest)
        limit.require(writer.catalog.stored_bytes(index.prefix), advice)
    index.meta["forests"] = len(cuts)


def _grow(forest: SpanningForest, edges: SortedEdges, cuts: NDArray[Any]) -> Iterator[int]:
    """Settle the forest after each number of edges in `cuts`, and yield that cut's position."""
    batches, batch, done = edges.batches(), np.empty(0), 0
    for position, cut in enumerate(map(int, cuts)):
        while done < cut:
            batch = batch if len(batch) else next(batches)
            part, batch = batch[: cut - done], batch[cut - done :]
            forest.add(part)
            done += len(part)
        forest.settle()
        yield position
