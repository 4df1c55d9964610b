"""Sorting edges into adjacency lists, and items into groups.

Arcs are dealt into buckets of consecutive nodes, in sequential streams that suit a file,
and each bucket is then sorted in the processor's cache. A second thread does both, while the
writer's thread stores what is ready.
Cost: three passes over the edges, and 20 bytes of scratch space per arc.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.containers.intmap cimport NONE, prefetch
from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.graph.adjacency cimport Arc
from wgsdb.storage.graph.tables cimport Ends

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from wgsdb.storage.graph.ragged import append_lists

cdef enum:
    ARCS_PER_BUCKET = 1 << 15
    MOST_BUCKETS = 1 << 10
    # Handing over a result costs a wait for the GIL, so several buckets go at once.
    BUCKETS_PER_TASK = 8


@cython.final
cdef class Adjacency:
    """Each edge under its source (`forward`), its target (`backward`), or both; a loop once.

    `ends` holds two uint32 per edge and `weights` a float64. Sorting starts with the `with`
    block. After `write`, `loops` and `parallel` count among the writer's new edges.
    """

    cdef readonly int64_t loops, parallel
    cdef object writer, scratch, pool, tasks, inputs
    cdef object start_array, owner_array, arc_array, length_array, spare_array, seen_array
    cdef const Ends* ends
    cdef const double* weights
    cdef Py_ssize_t nodes, edges, buckets
    cdef uint64_t first_new
    cdef bint forward, backward
    cdef volatile bint stopped
    cdef int shift
    cdef uint32_t* owners
    cdef Entry* arcs
    # For each node, one more than the last owner that had an arc to it.
    cdef uint32_t* seen

    def __cinit__(self, writer, scratch, ends, weights, bint forward, bint backward):
        self.writer, self.scratch, self.inputs = writer, scratch, (ends, weights)
        self.ends, self.weights = <const Ends*>address(ends), <const double*>address(weights)
        self.forward, self.backward = forward, backward
        self.nodes, self.edges = writer.catalog.node_rows, len(weights)
        self.first_new = writer.reader.catalog.edge_rows
        wanted = min(len(weights) * (forward + backward) // ARCS_PER_BUCKET + 1, MOST_BUCKETS)
        self.shift = min((writer.catalog.node_rows // wanted).bit_length(), 20)
        self.buckets = (self.nodes + (1 << self.shift) - 1) >> self.shift

    def __enter__(self):
        self.pool = ThreadPoolExecutor(1)
        self.tasks = [self.pool.submit(self.deal)] + [
            self.pool.submit(self.sort, first, min(first + BUCKETS_PER_TASK, self.buckets))
            for first in range(0, self.buckets, BUCKETS_PER_TASK)
        ]
        return self

    def __exit__(self, *details):
        self.stopped = True
        self.pool.shutdown(cancel_futures=True)
        self.tasks = self.owner_array = self.arc_array = None
        self.length_array = self.spare_array = self.seen_array = None

    def write(self, str prefix, progress):
        """Store the lists, in place of any under `prefix`."""
        self.writer.drop(prefix)
        progress("sorting edges", 0, self.nodes)
        self.tasks[0].result()
        for task in self.tasks[1:]:
            first, last = task.result()
            lengths = self.length_array[first << self.shift:last << self.shift]
            arcs = self.arc_array[2 * self.start_array[first]:2 * self.start_array[last]]
            append_lists(self.writer, prefix, sizeof(Arc), lengths, arcs, False)
            progress("sorting edges", min(last << self.shift, self.nodes), self.nodes)

    def deal(self):
        zeros = self.scratch.zeros
        counts = np.zeros(self.buckets + 1, np.int64)
        self.deal_arcs(<int64_t*>address(counts) + 1)
        starts = np.cumsum(counts)
        self.owner_array, self.arc_array = zeros(starts[-1], "u4"), zeros(2 * starts[-1], "u8")
        self.length_array, self.spare_array = zeros(self.nodes, "i8"), zeros(2 * counts.max(), "u8")
        self.seen_array = zeros(self.nodes if self.forward else 0, "u4")
        self.owners = <uint32_t*>address(self.owner_array)
        self.arcs, self.seen = <Entry*>address(self.arc_array), <uint32_t*>address(self.seen_array)
        positions = starts.copy()
        self.deal_arcs(<int64_t*>address(positions))
        self.start_array = starts

    def sort(self, Py_ssize_t first, Py_ssize_t last):
        """Turn some buckets into lists of arcs, in place."""
        if self.start_array is None or self.stopped:
            return None  # Dealing failed, and `write` hears of that first.
        cdef const int64_t* starts = <const int64_t*>address(self.start_array)
        cdef int64_t* lengths = <int64_t*>address(self.length_array)
        cdef Entry* spare = <Entry*>address(self.spare_array)
        cdef Py_ssize_t bucket, node, nodes, start, count
        with nogil:
            for bucket in range(first, last):
                node, start = bucket << self.shift, starts[bucket]
                nodes, count = min(1 << self.shift, self.nodes - node), starts[bucket + 1] - start
                scatter(
                    self.owners + start, <char*>(self.arcs + start), sizeof(Entry), count,
                    lengths + node, nodes, <char*>spare,
                )
                if self.forward:
                    self.count_repeats(spare, count, lengths, node)
                sort_lists(spare, lengths + node, nodes, self.arcs + start)
        return first, last

    cdef void deal_arcs(self, int64_t* next) noexcept:
        """Count each bucket's arcs, and store them too once there is a place for them."""
        cdef Py_ssize_t edge
        cdef Ends ends
        with nogil:
            for edge in range(self.edges):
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
        self, const Entry* entries, int64_t count, const int64_t* lengths, uint32_t owner
    ) noexcept nogil:
        """Count in the lists from `owner` on, whose arcs are still in the order of their edges."""
        cdef int64_t i, loops = 0, parallel = 0, end = lengths[owner]
        cdef uint32_t node
        cdef bint is_new
        for i in range(count):
            while i == end:
                owner += 1
                end += lengths[owner]
            prefetch(&self.seen[<uint32_t>entries[min(i + 24, count - 1)].item])
            node, is_new = <uint32_t>entries[i].item, entries[i].item >> 32 >= self.first_new
            is_new &= (node >= owner) | (not self.backward)  # An undirected edge counts once.
            loops += is_new & (node == owner)
            parallel += is_new & (self.seen[node] == owner + 1)
            self.seen[node] = owner + 1
        self.loops += loops
        self.parallel += parallel


def write_groups(writer, scratch, str prefix, owners, items, groups):
    """Store `items` as `groups` ragged lists, each in the list that `owners` (uint32) names.

    Items keep their order within a list.
    """
    ordered, lengths = scratch.zeros(len(items), items.dtype), np.zeros(groups, np.int64)
    scatter(
        <const uint32_t*>address(owners), <const char*>address(items), items.itemsize, len(items),
        <int64_t*>address(lengths), groups, <char*>address(ordered),
    )
    writer.drop(prefix)
    append_lists(writer, prefix, items.itemsize, lengths, ordered, False)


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
    Entry* entries, const int64_t* lengths, Py_ssize_t count, Entry* out
) except -1 nogil:
    """Sort each list by weight, and copy its entries to `out` as arcs."""
    cdef Py_ssize_t i, j
    cdef double weight
    for i in range(count):
        sort_entries(entries, lengths[i])
        for j in range(lengths[i]):
            weight = key_float(entries[j].key)
            memcpy(&out[j].key, &weight, 8)
            out[j].item = entries[j].item
        entries += lengths[i]
        out += lengths[i]
    return 0
