"""Sorting edges into adjacency lists, and items into groups.

Arcs are dealt into buckets of consecutive nodes, in sequential streams that suit a file,
and each bucket is then sorted in the processor's cache.
Cost: three passes over the edges, and 20 bytes of scratch space per arc.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.graph cimport Arc
from wgsdb.storage.intmap cimport NONE
from wgsdb.storage.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.tables cimport Ends
from wgsdb.storage.vector cimport address

import numpy as np

from wgsdb.storage.ragged import append_lists

cdef enum:
    ARCS_PER_BUCKET = 1 << 16
    MOST_BUCKETS = 1 << 10


cdef struct Deal:
    const Ends* ends
    const double* weights
    Py_ssize_t edges
    bint forward, backward
    int shift
    int64_t* next
    uint32_t* owners
    Entry* arcs


cdef struct Tally:
    uint32_t* seen  # For each node, one more than the last owner that had an arc to it.
    uint64_t first_new
    bint directed
    uint32_t owner
    int64_t loops, parallel


def write_adjacency(
    writer, scratch, progress, str prefix, ends, weights, bint forward, bint backward
):
    """Store each edge under its source (`forward`), its target (`backward`), or both.

    `ends` holds two uint32 per edge and `weights` a float64. A loop is stored once.
    Returns how many of the writer's new edges are loops, and how many repeat an earlier one.
    """
    cdef Deal deal
    nodes, most = writer.catalog.node_rows, len(weights) * (forward + backward)
    wanted = min(most // ARCS_PER_BUCKET + 1, MOST_BUCKETS)
    shift = min((nodes // wanted).bit_length(), 20)
    starts = np.zeros((nodes >> shift) + 2, np.int64)
    deal = Deal(
        <const Ends*>address(ends), <const double*>address(weights), len(weights),
        forward, backward, shift, <int64_t*>address(starts) + 1, NULL, NULL,
    )
    deal_arcs(&deal)
    starts = np.cumsum(starts)
    positions = starts.copy()
    owners, arcs = scratch.zeros(starts[-1], np.uint32), scratch.zeros(starts[-1], "V16")
    deal.next = <int64_t*>address(positions)
    deal.owners, deal.arcs = <uint32_t*>address(owners), <Entry*>address(arcs)
    deal_arcs(&deal)
    writer.drop(prefix)
    spare = scratch.zeros(2 * np.diff(starts).max(), np.uint64)
    seen = scratch.zeros(nodes if forward else 0, np.uint32)
    cdef Tally tally = Tally(
        <uint32_t*>address(seen), writer.reader.catalog.edge_rows, not backward, 0, 0, 0
    )
    for bucket, first in enumerate(range(0, nodes, 1 << shift)):
        progress("sorting edges", first, nodes)
        part = slice(starts[bucket], starts[bucket + 1])
        lengths = scatter(owners[part], arcs[part], 16, min(1 << shift, nodes - first), spare)
        sort_lists(
            <Entry*>address(spare), <const int64_t*>address(lengths), len(lengths),
            &tally if forward else NULL,
        )
        append_lists(writer, prefix, sizeof(Arc), lengths, spare[:2 * lengths.sum()], False)
    return tally.loops, tally.parallel


def write_groups(writer, scratch, str prefix, owners, items, groups):
    """Store `items` as `groups` ragged lists, each in the list that `owners` (uint32) names.

    Items keep their order within a list.
    """
    ordered = scratch.zeros(len(items), items.dtype)
    lengths = scatter(owners, items, items.itemsize, groups, ordered)
    writer.drop(prefix)
    append_lists(writer, prefix, items.itemsize, lengths, ordered, False)


cdef int deal_arcs(Deal* deal) except -1:
    """Count each bucket's arcs, and store them too once there is a place for them."""
    cdef Py_ssize_t edge, start
    cdef Ends ends
    for start in range(0, deal.edges, 1 << 22):
        PyErr_CheckSignals()
        with nogil:
            for edge in range(start, min(start + (1 << 22), deal.edges)):
                ends = deal.ends[edge]
                if ends.source == NONE:
                    continue
                if deal.forward:
                    deal_arc(deal, ends.source, ends.target, edge)
                if deal.backward and not (deal.forward and ends.source == ends.target):
                    deal_arc(deal, ends.target, ends.source, edge)
    return 0


cdef inline void deal_arc(Deal* deal, uint32_t owner, uint32_t node, uint64_t edge) noexcept nogil:
    cdef int64_t position = deal.next[owner >> deal.shift]
    deal.next[owner >> deal.shift] += 1
    if deal.arcs != NULL:
        deal.owners[position] = owner & ((1u << deal.shift) - 1)
        deal.arcs[position] = Entry(float_key(deal.weights[edge]), edge << 32 | node)


cdef object scatter(owner_array, item_array, size_t itemsize, groups, out_array):
    """A stable counting sort of items by owner. Returns each owner's count."""
    cdef const uint32_t* owners = <const uint32_t*>address(owner_array)
    cdef const char* items = <const char*>address(item_array)
    cdef char* out = <char*>address(out_array)
    cdef Py_ssize_t i, count = len(owner_array)
    lengths = np.zeros(groups, np.int64)
    cdef int64_t* next = <int64_t*>address(lengths)
    with nogil:
        for i in range(count):
            next[owners[i]] += 1
    starts = np.cumsum(lengths) - lengths
    next = <int64_t*>address(starts)
    with nogil:
        for i in range(count):
            if itemsize == sizeof(Entry):
                (<Entry*>out)[next[owners[i]]] = (<const Entry*>items)[i]
            else:
                memcpy(out + next[owners[i]] * itemsize, items + i * itemsize, itemsize)
            next[owners[i]] += 1
    return lengths


cdef inline void count_repeats(Tally* tally, const Entry* entries, int64_t count) noexcept nogil:
    """Tally the next owner's arcs, which are in the order of their edges."""
    cdef uint32_t node, owner = tally.owner
    cdef bint counts
    cdef int64_t i
    for i in range(count):
        node = <uint32_t>entries[i].item
        counts = (entries[i].item >> 32 >= tally.first_new) & (tally.directed | (node >= owner))
        tally.loops += counts & (node == owner)
        tally.parallel += counts & (tally.seen[node] == owner + 1)
        tally.seen[node] = owner + 1
    tally.owner += 1


cdef int sort_lists(
    Entry* entries, const int64_t* lengths, Py_ssize_t count, Tally* tally
) except -1:
    """Sort each list by weight, and turn its entries into arcs."""
    cdef Py_ssize_t i, j
    cdef double weight
    with nogil:
        for i in range(count):
            if tally != NULL:
                count_repeats(tally, entries, lengths[i])
            sort_entries(entries, lengths[i])
            for j in range(lengths[i]):
                weight = key_float(entries[j].key)
                memcpy(&entries[j].key, &weight, 8)
            entries += lengths[i]
    return 0
