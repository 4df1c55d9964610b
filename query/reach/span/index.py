"""The span index: a forest for every `low`, stored as the differences between them.

Two nodes are joined within `[low, high]` exactly when, in the forest of `low`, their climbs over
links up to `high` meet. A node has a record only for the levels at which its link's weight
changes, so the size follows the number of edges, whatever the number of distinct weights.
Related: Xie and others, "On Querying Connected Components in Large Temporal Graphs".

Cost: O(log n) expected steps a query, each a binary search among one node's records.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from wgsdb.query.reach.index_checks import Room, check_answers
from wgsdb.query.reach.span.climb import SpanIndex
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.progress import Progress

if TYPE_CHECKING:
    from wgsdb.storage.file.writer import Writer

Index = SpanIndex


def build(
    writer: Writer, index: IndexInfo, progress: Progress, max_bytes: int | None = None
) -> None:
    from wgsdb.query.reach.sorted_edges import SortedEdges
    from wgsdb.query.reach.span.packing import SpanPages
    from wgsdb.query.reach.span.sweep import Sweep
    from wgsdb.storage.containers.scratch import Scratch

    room, scratch = Room(writer.path, index, max_bytes), Scratch(writer.path)
    edges = SortedEdges(writer.reader, scratch, progress, index.on)
    sweep = Sweep(writer.reader, scratch, edges)
    sweep.run(progress)
    pages = SpanPages(sweep, len(edges.keys))
    room.require(pages.size + edges.keys.nbytes)
    writer.append(index.prefix + "/weights", edges.keys)
    pages.write(writer, index.prefix, scratch, progress)
    marks = [[int(edges.keys[rank]), rank] for rank in sweep.marks.tolist()]
    index.meta.update(layout=pages.layout, marks=marks, stride=sweep.stride, hubs=sweep.hubs)


def check(reader: Reader, index: IndexInfo) -> None:
    check_answers(reader, index, Index(reader, index))
