"""Sorting edges into adjacency lists, and items into groups.

Arcs are dealt into buckets of consecutive nodes, in sequential streams that suit a file,
and each bucket is then sorted and packed in the processor's cache. Two more threads share
both jobs, while the writer's thread stores what is ready.
Cost: three passes over the edges, and 20 bytes of scratch space per arc.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from wgsdb.storage.containers.intmap cimport NONE, mix
from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.graph.cells cimport home_slot, next_slot
from wgsdb.storage.graph.packing cimport Packing, pack_record, packing_of
from wgsdb.storage.graph.tables cimport Ends

from queue import SimpleQueue

import numpy as np

from wgsdb.storage.containers.threads import Pool
from wgsdb.storage.graph.adjacency import OUTGOING
from wgsdb.storage.graph.packing import ARC, needed_weight_bits, start_array
from wgsdb.storage.graph.ragged import write_lists, write_slots

cdef enum:
    # A bucket and its sorted copy fill a cache of 1 MiB.
    ARCS_PER_BUCKET = 1 << 15
    # More streams than this outrun the processor's table of pages.
    MOST_BUCKETS = 1 << 10
    # Handing over a result costs a wait for the GIL, so several buckets go at once.
    BUCKETS_PER_TASK = 8
    THREADS = 2


@cython.final
cdef class ArcSorter:
    """The adjacency lists `prefix`, in place of those that are there.

    `ends` holds two uint32 per edge and `weights` a float64. Sorting starts with the `with`
    block. After `write`, `loops` and `parallel` count among the writer's new edges.
    """

    cdef readonly int64_t loops, parallel
    cdef str prefix
    cdef object writer, scratch, pool, tasks, inputs, workspaces, needs
    cdef object start_array, owner_array, arc_array, length_array
    cdef const Ends* ends
    cdef const double* weights
    cdef Py_ssize_t nodes, edges, buckets
    cdef uint64_t first_new
    # Whether an edge is listed under its source, and under its target.
    cdef bint forward, backward
    cdef volatile bint stopped
    cdef int shift
    cdef Packing packing
    cdef uint32_t* owners
    cdef Entry* arcs

    def __cinit__(self, writer, scratch, str prefix, ends, weights):
        catalog = writer.catalog
        self.writer, self.scratch, self.prefix = writer, scratch, prefix
        self.inputs = ends, weights
        self.ends = <const Ends*>address(ends, 4, 2 * len(weights))
        self.weights = <const double*>address(weights, 8, len(weights))
        self.forward = prefix == OUTGOING
        self.backward = not (self.forward and catalog.directed)
        self.nodes, self.edges = catalog.node_rows, len(weights)
        self.first_new = writer.reader.catalog.edge_rows
        arcs = self.edges * (self.forward + self.backward)
        wanted = min(arcs // ARCS_PER_BUCKET + 1, MOST_BUCKETS)
        self.shift = min((catalog.node_rows // wanted).bit_length(), 20)
        self.buckets = (self.nodes + (1 << self.shift) - 1) >> self.shift
        writer.drop(prefix)
        ids = [catalog.node_rows.bit_length(), len(weights).bit_length()]
        self.needs = [needed_weight_bits(weights), *ids]
        start_array(writer, prefix + "/items", ARC, self.needs)
        self.packing = packing_of(catalog, prefix + "/items", ARC)

    def __enter__(self):
        self.pool = Pool(THREADS)
        dealt = self.pool.submit(self.deal)
        self.tasks = [dealt] + [
            self.pool.submit(self.sort, dealt, first, min(first + BUCKETS_PER_TASK, self.buckets))
            for first in range(0, self.buckets, BUCKETS_PER_TASK)
        ]
        return self

    def __exit__(self, *details):
        self.stopped = True
        self.pool.shutdown(cancel_futures=True)
        self.tasks = self.owner_array = self.arc_array = self.length_array = self.workspaces = None

    def write(self, progress):
        progress("sorting edges", 0, self.nodes)
        self.tasks[0].result()
        # With the newest id, its pages go at the end of LMDB's tree, where leaves fill up whole.
        start_array(self.writer, self.prefix + "/items", ARC, self.needs)
        for task in self.tasks[1:]:
            last, arcs = task.result()
            self.writer.append(self.prefix + "/items", arcs)
            progress("sorting edges", min(last << self.shift, self.nodes), self.nodes)
        write_slots(self.writer, self.prefix, self.length_array)

    def deal(self):
        """Each thread deals a range of the edges, to its own part of each bucket."""
        in_order, streams = self.scratch.in_order, THREADS * self.buckets
        counts = np.zeros((THREADS, self.buckets), np.int64)
        with Pool(THREADS) as dealers:
            list(dealers.map(self.deal_arcs, range(THREADS), counts))
            sizes = counts.sum(axis=0)
            starts = np.concatenate([[0], np.cumsum(sizes)])
            self.owner_array = in_order(starts[-1], "u4", streams)
            self.arc_array = in_order(2 * starts[-1], "u8", streams)
            self.owners = <uint32_t*>address(self.owner_array)
            self.arcs = <Entry*>address(self.arc_array)
            positions = starts[:-1] + np.cumsum(counts, axis=0) - counts
            list(dealers.map(self.deal_arcs, range(THREADS), positions))
        self.start_array, self.length_array = starts, in_order(self.nodes, "i8")
        self.workspaces = SimpleQueue()
        for _ in range(THREADS):
            self.workspaces.put(self.scratch.zeros(2 * sizes.max(initial=0), "u8"))

    def sort(self, dealt, Py_ssize_t first, Py_ssize_t last):
        """Turn some buckets into packed lists, in place. Returns `last` and their bytes."""
        dealt.result()
        if self.stopped:
            return None
        workspace = self.workspaces.get()
        cdef const int64_t* starts = <const int64_t*>address(self.start_array)
        cdef int64_t* lengths = <int64_t*>address(self.length_array)
        cdef Entry* spare = <Entry*>address(workspace)
        cdef Py_ssize_t bucket, node, nodes, start, count
        cdef char* out = <char*>(self.arcs + starts[first])
        cdef int64_t loops = 0, parallel = 0
        try:
            with nogil:
                for bucket in range(first, last):
                    node, start = bucket << self.shift, starts[bucket]
                    nodes = min(1 << self.shift, self.nodes - node)
                    count = starts[bucket + 1] - start
                    scatter(
                        self.owners + start, <char*>(self.arcs + start), sizeof(Entry), count,
                        lengths + node, nodes, <char*>spare,
                    )
                    if self.forward:  # The bucket's own space is free now.
                        seen = <uint32_t*>(self.arcs + start)
                        self.count_repeats(spare, count, lengths, node, seen, &loops, &parallel)
                    sort_lists(spare, lengths + node, nodes, self.packing, out)
                    out += count * self.packing.size
        finally:
            self.workspaces.put(workspace)
        self.loops += loops
        self.parallel += parallel
        size = (starts[last] - starts[first]) * self.packing.size
        return last, self.arc_array[2 * starts[first]:].view("u1")[:size]

    def deal_arcs(self, Py_ssize_t part, positions):
        """Count each bucket's arcs, and store them too once there is a place for them."""
        cdef int64_t* next = <int64_t*>address(positions)
        cdef Py_ssize_t edge
        cdef Ends ends
        with nogil:
            for edge in range(self.edges * part // THREADS, self.edges * (part + 1) // THREADS):
                ends = self.ends[edge]
                if self.stopped:
                    break
                if ends.source == NONE:
                    continue
                if self.forward:
                    self.deal_arc(next, ends.source, ends.target, edge)
                if self.backward and not (self.forward and ends.source == ends.target):
                    self.deal_arc(next, ends.target, ends.source, edge)

    cdef inline void deal_arc(
        self, int64_t* next, uint32_t owner, uint32_t node, uint64_t edge
    ) noexcept nogil:
        cdef int64_t position = next[owner >> self.shift]
        next[owner >> self.shift] += 1
        if self.arcs != NULL:
            self.owners[position] = owner & ((1u << self.shift) - 1)
            self.arcs[position] = Entry(float_key(self.weights[edge]), edge << 32 | node)

    cdef void count_repeats(
        self, const Entry* entries, int64_t count, const int64_t* lengths, uint32_t owner,
        uint32_t* seen, int64_t* loops, int64_t* parallel,
    ) noexcept nogil:
        """Count in the lists from `owner` on, whose arcs are still in the order of their edges.

        `seen` has four words for each arc. It holds a hash set of one list's nodes at a time.
        """
        cdef const Entry* stop = entries + count
        cdef uint64_t i, slot, capacity
        cdef uint32_t node
        cdef bint is_new
        while entries < stop:
            capacity = 4 * lengths[owner]
            memset(seen, 0xFF, 4 * capacity)
            for i in range(lengths[owner]):
                node, is_new = <uint32_t>entries[i].item, entries[i].item >> 32 >= self.first_new
                is_new &= (node >= owner) | (not self.backward)  # An undirected edge counts once.
                slot = home_slot(mix(node), capacity)
                while (seen[slot] != NONE) & (seen[slot] != node):
                    slot = next_slot(slot, capacity)
                loops[0] += is_new & (node == owner)
                parallel[0] += is_new & (seen[slot] == node)
                seen[slot] = node
            entries += lengths[owner]
            owner += 1


def write_groups(writer, scratch, str prefix, owners, items, groups, str shape=None):
    """Store `items` as `groups` ragged lists, each in the list that `owners` (uint32) names.

    Items keep their order within a list. With a `shape`, they are packed.
    """
    ordered, lengths = scratch.zeros(len(items), items.dtype), np.zeros(groups, np.int64)
    scatter(
        <const uint32_t*>address(owners), <const char*>address(items), items.itemsize, len(items),
        <int64_t*>address(lengths), groups, <char*>address(ordered),
    )
    write_lists(writer, prefix, shape or items.itemsize, lambda: [(lengths, ordered)])


cdef inline void scatter(
    const uint32_t* owners, const char* items, size_t itemsize, Py_ssize_t count,
    int64_t* lengths, Py_ssize_t groups, char* out,
) noexcept nogil:
    """A stable counting sort of items by owner. `lengths`, zero at first, gets each one's count."""
    cdef Py_ssize_t i
    cdef int64_t start = 0
    for i in range(count):
        lengths[owners[i]] += 1
    for i in range(groups):
        lengths[i], start = start, start + lengths[i]
    for i in range(count):
        memcpy(out + lengths[owners[i]] * itemsize, items + i * itemsize, itemsize)
        lengths[owners[i]] += 1
    for i in range(groups - 1, 0, -1):
        lengths[i] -= lengths[i - 1]


cdef int sort_lists(
    Entry* entries, const int64_t* lengths, Py_ssize_t count, Packing packing, char* out
) except -1 nogil:
    """Sort each list by weight, and pack its arcs to `out`, which has room for wide ones."""
    cdef Py_ssize_t i, j
    for i in range(count):
        sort_entries(entries, lengths[i])
        for j in range(lengths[i]):
            pack_record(&packing, key_float(entries[j].key), entries[j].item, out)
            out += packing.size
        entries += lengths[i]
    return 0
