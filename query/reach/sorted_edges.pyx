"""The edges by descending level, from sorted runs on disk. Every index is built from these.

On a column of edges, an edge's level and weight are both its key. On a column of nodes, Qiao
and others split each edge in two at a dummy node, each half weighing what its end does. Both
halves are needed to cross, so here they stay one edge: its level is the lesser of the two keys,
and its weight the greater. Each node then adds a loop, so that every weight is also a level.

Cost: O(m log m), in memory for one run and a block of each of the others.
"""

cimport cython

from wgsdb.storage.containers.sorting cimport sort_entries
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.tables cimport Ends, Tables, read_ends, tables_of

import numpy as np

from wgsdb.storage.containers.threads import ahead

RUN, BLOCK = 1 << 21, 1 << 15
# The key is the level with every bit turned over, and the item holds the two ends.
ENTRY = np.dtype([("key", np.int64), ("item", np.uint64)])


@cython.final
cdef class SortedEdges:
    """With `negated`, every key changes sign, so that the heaviest edges seem the lightest."""

    def __init__(self, Reader reader, scratch, progress, str on, bint negated=False):
        self.reader, self.column = reader, reader.view(Column, on)
        self.on_nodes, self.negated = on.startswith("node."), negated
        self.runs = []
        rows = reader.catalog.edge_rows + self.on_nodes * reader.catalog.node_rows
        for start in range(0, rows, RUN):
            progress("sorting edges", start, rows)
            run = np.empty(min(RUN, rows - start), ENTRY)
            run = in_order(run[:self.read_run(start, start + len(run), <Entry*>address(run))])
            self.count += len(run)
            self.runs.append([scratch.keep(run[i:i + BLOCK]) for i in range(0, len(run), BLOCK)])
        self.keys, self.at_or_above = self.find_levels(scratch)
        self.key_data, self.distinct = <const int64_t*>address(self.keys, 8), len(self.keys)

    def batches(self):
        """The edges in order, as arrays of `ENTRY`, none of them empty."""
        self.level = self.distinct - 1
        return ahead(self.merged()) if len(self.runs) > 1 else self.merged()

    def merged(self):
        heads = [(run[0](), iter(run[1:])) for run in self.runs if run]
        while heads:
            # No block that is yet to be read can hold a key below this one.
            cut = min([block["key"][-1] for block, _ in heads])
            parts, remaining = [], []
            for block, later in heads:
                size = block["key"].searchsorted(cut, "right")
                parts.append(block[:size])
                if size < len(block):
                    remaining.append((block[size:], later))
                elif (chunk := next(later, None)) is not None:
                    remaining.append((chunk(), later))
            heads = remaining
            yield parts[0] if len(parts) == 1 else in_order(np.concatenate(parts))

    cdef Py_ssize_t read_run(self, uint64_t start, uint64_t stop, Entry* out) except -1:
        """Read rows: edges by id, then a loop for each node. Returns how many were of use."""
        cdef Tables tables = tables_of(self.reader)
        cdef Py_ssize_t size = 0
        cdef uint64_t row
        cdef int64_t key, other
        cdef Ends ends
        with nogil:
            for row in range(start, stop):
                tick(self.reader, 1)
                if row >= tables.edge_rows:
                    ends.source = ends.target = row - tables.edge_rows
                elif not read_ends(tables, row, &ends) or ends.source == ends.target:
                    continue
                key_of(self, ends.source if self.on_nodes else row, &key)
                if self.on_nodes:
                    key_of(self, ends.target, &other)
                    key = min(key, other)
                out[size] = Entry(~key, <uint64_t>ends.source << 32 | ends.target)
                size += 1
        return size

    def find_levels(self, scratch):
        keys, counts = scratch.in_order(self.count, "i8"), scratch.in_order(self.count, "u4")
        found = done = 0
        for batch in self.batches():
            levels = ~batch["key"]
            if found and levels[0] == keys[found - 1]:
                found -= 1  # The last level goes on in this batch.
            lasts = np.append(np.flatnonzero(levels[1:] != levels[:-1]), len(levels) - 1)
            keys[found:found + len(lasts)] = levels[lasts]
            counts[found:found + len(lasts)] = done + lasts + 1
            found, done = found + len(lasts), done + len(batch)
        ascending = scratch.in_order(found, "i8"), scratch.in_order(found, "u4")
        ascending[0][::-1], ascending[1][::-1] = keys[:found], counts[:found]
        return ascending


cdef object in_order(batch):
    """A stable sort. NumPy is much faster on plain integers, so it goes first, on the keys'
    leading bits joined to their positions; that leaves the merge sort little to do."""
    cdef Py_ssize_t count = len(batch)
    if not count:
        return batch
    packed = (batch["key"] - batch["key"].min()).view(np.uint64)
    bits = len(batch).bit_length()
    packed >>= max(int(packed.max()).bit_length() + bits - 64, 0)
    packed <<= bits
    packed |= np.arange(count, dtype=np.uint64)
    packed.sort()
    packed &= (1 << bits) - 1
    batch = batch.take(packed.view(np.int64))
    cdef Entry* entries = <Entry*>address(batch, sizeof(Entry))
    with nogil:
        sort_entries(entries, count)
    return batch
