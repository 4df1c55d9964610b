"""The span index: a forest for every `low`, stored as the differences between them.

Two nodes are joined within `[low, high]` exactly when, in the forest of `low`, their climbs over
links up to `high` meet. A node has a record only for the levels at which its link's weight
changes, so the size follows the number of edges, whatever the number of distinct weights.
Related: Xie and others, "On Querying Connected Components in Large Temporal Graphs".

Cost: O(log n) expected steps a query, each a binary search among one node's records.
Invariant: it is the exact index of every edge that the graph has had since it was built. Each
that has gone, or has another value now, is noted as `pending`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from wgsdb.query.core.index import CannotFollow, IndexJob
from wgsdb.query.reach.index import ReachIndex
from wgsdb.query.reach.method import UNBOUNDED
from wgsdb.query.reach.span.climb import SpanLookup
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.tables import tables_of

if TYPE_CHECKING:
    from wgsdb.query.core.difference import Difference

# `check` looks for this many of the latest edges in an index that has followed changes.
CHECKED_EDGES = 10_000


class SpanIndex(ReachIndex):
    def build(self, job: IndexJob) -> None:
        from wgsdb.query.reach.sorted_edges import SortedEdges
        from wgsdb.query.reach.span.packing import SpanPages
        from wgsdb.query.reach.span.sweep import SpanSweep
        from wgsdb.storage.containers.scratch import Scratch

        info, scratch = self.info, Scratch(job.writer.path)
        edges = SortedEdges(job.reader, scratch, job.progress, info.on)
        sweep = SpanSweep(job.reader, scratch, edges)
        sweep.run(job.progress)
        pages = SpanPages(sweep, len(edges.keys))
        job.limit.require(pages.size + edges.keys.nbytes)
        job.writer.append(info.prefix + "/weights", edges.keys)
        pages.write(job.writer, info.prefix, scratch, job.progress)
        marks = [[int(edges.keys[rank]), rank] for rank in sweep.marks.tolist()]
        info.meta.update(layout=pages.layout, marks=marks, stride=sweep.stride, hubs=sweep.hubs)

    def lookup(self, reader: Reader, method: str = "span") -> SpanLookup:
        return SpanLookup(reader, self)

    @property
    def is_compact(self) -> bool:
        return not (self.pending or self.info.meta.get("inserted"))

    def update(self, job: IndexJob, difference: Difference) -> None:
        """A changed value is a removal and an insertion."""
        from wgsdb.query.reach.span.insertion import SpanInserter

        on, meta = self.info.on, self.info.meta
        if reason := difference.wholesale([on]):
            raise CannotFollow(reason)
        if difference.is_retyped(on):  # Every key has changed, as has every row of the column.
            self.rebuild(job)
            return
        changed = difference.changed(on)
        if on.startswith("node."):
            changed = sorted(difference.edges_at(changed).difference(difference.new_edges))
        lookup = self.lookup(difference.before)
        inserter = SpanInserter(lookup)
        for interval in self._intervals(difference.after, changed + difference.new_edges):
            inserter.insert(*interval)
            meta["inserted"] = meta.get("inserted", 0) + 1
        inserter.write(job.writer, self.info.prefix)
        gone = self._intervals(difference.before, changed + difference.removed_edges)
        self._note_removals(job, lookup, [(low, source) for source, _, low, _ in gone])

    def check(self, reader: Reader) -> None:
        if not self.is_compact:
            lookup, rows = self.lookup(reader), reader.catalog.edge_rows
            latest = self._intervals(reader, range(max(rows - CHECKED_EDGES, 0), rows))
            if lookup.audit() != self.pending or not all(lookup.reaches(*each) for each in latest):
                raise self.disagreement()
        super().check(reader)

    def _intervals(
        self, reader: Reader, edges: Iterable[int]
    ) -> Iterator[tuple[int, int, int, int]]:
        """For each edge that joins two nodes: those, and the least range of keys that admits it."""
        column, tables = reader.view(Column, self.info.on), tables_of(reader)
        on_nodes = self.info.on.startswith("node.")
        for edge in edges:
            ends = tables.ends(edge)
            if ends is not None and ends[0] != ends[1]:
                found = map(column.key, ends if on_nodes else [edge])
                keys = [UNBOUNDED if key is None else key for key in found]
                yield *ends, min(keys), max(keys)

    def _note_removals(
        self, job: IndexJob, lookup: SpanLookup, gone: list[tuple[int, int]]
    ) -> None:
        """Each is a key and an end of an edge. Marks split them, so that a commit rewrites few."""
        from wgsdb.storage.edit.lists import ListEditor

        if not gone:
            return
        by_mark = defaultdict(list)
        for key, node in gone:
            by_mark[lookup.marks_below(key)].append((key, node))
        lists = ListEditor(job.writer, self.info.prefix + "/removed", "<qQ")
        for mark, removals in sorted(by_mark.items()):
            lists.merge(mark, added=removals)
        self.info.meta["pending"] = self.pending + len(gone)
