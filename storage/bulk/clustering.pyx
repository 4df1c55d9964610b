"""Numbering nodes so that neighbours share pages.

Each pass over the edges joins neighbouring clusters, up to a size that grows from pass to
pass, and a cluster's nodes stay consecutive. That suits roads, meshes and other sparse graphs
whose edges come in no useful order, or row by row.
Dense or random graphs have no such order, and keep theirs.

Cost: seven passes over the edges, and 10 bytes per node.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from wgsdb.storage.containers.intmap cimport lowest_bit, prefetch
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.graph.tables cimport Ends

from math import gcd

import numpy as np

cdef enum:
    NEAR = 128  # Nodes this close in number tend to share a page.
    # A graph of fewer nodes fills too few pages for their order to matter.
    FEWEST_NODES = 32 * NEAR
    # Roads and meshes have fewer edges a node than this.
    MOST_EDGES_A_NODE = 4
    BLOCK = 8  # The edges of one cache line.
    # Edges are taken this many at a time, so that a file's own order keeps them in the cache.
    WINDOW = 1 << 20

# Chosen by hand, on grids and road networks. An order in which this share of the edges is near
# is left alone, and a new one must gain at least so much.
cdef double GOOD_SHARE = 0.7, LEAST_GAIN = 0.1
# The largest cluster of each pass: from a cache line's worth of nodes to many pages'.
CLUSTER_SIZES = (4, 16, 64, 256, 1024, 8192, 65536)
# Steps of the golden ratio scatter most evenly.
cdef double GOLDEN = 0.618


cdef packed struct Member:
    # A union-find that also keeps each cluster's order.
    uint32_t parent
    uint16_t offset  # How far it lies after its parent. At a root: the cluster's size less one.


def local_order(scratch, ends_array, Py_ssize_t nodes):
    """A new number (uint32) for each node, or None if the present ones will do."""
    cdef const Ends* ends = <const Ends*>address(ends_array)
    cdef Py_ssize_t node, start, edges = len(ends_array) // 2
    if nodes < FEWEST_NODES or not 0 < edges <= MOST_EDGES_A_NODE * nodes:
        return None
    before = near_share(ends, edges, NULL)
    if before > GOOD_SHARE:
        return None
    member_array = scratch.zeros(nodes, f"V{sizeof(Member)}")
    # For each block, a bit for each edge that is known to join nothing more.
    spent_array = scratch.in_order((edges + BLOCK - 1) // BLOCK, np.uint8)
    cdef Member* members = <Member*>address(member_array)
    cdef uint8_t* spent = <uint8_t*>address(spent_array)
    for node in range(nodes):
        members[node].parent = node
    for limit in CLUSTER_SIZES:
        for start in range(0, edges, WINDOW):
            size = min(edges - start, WINDOW)
            join_clusters(members, ends + start, spent + start // BLOCK, size, limit)
            PyErr_CheckSignals()
    number_array = scratch.in_order(nodes, np.uint32)
    cdef uint32_t* numbers = <uint32_t*>address(number_array)
    cdef uint32_t root, number, count = 0
    for node in range(nodes):
        if members[node].parent == node:
            numbers[node] = count
            count += members[node].offset + 1
    for node in range(nodes):
        root, number = node, 0
        while members[root].parent != root:
            root, number = members[root].parent, number + members[root].offset
        numbers[node] = numbers[root] + number
    return number_array if near_share(ends, edges, numbers) > before + LEAST_GAIN else None


cdef double near_share(const Ends* ends, Py_ssize_t edges, const uint32_t* numbers) noexcept:
    cdef Py_ssize_t edge, near = 0
    cdef int64_t a, b
    for edge in range(edges):
        a, b = ends[edge].source, ends[edge].target
        if numbers != NULL:
            a, b = numbers[a], numbers[b]
        near += -NEAR < a - b < NEAR
    return near / <double>edges


cdef void join_clusters(
    Member* members, const Ends* ends, uint8_t* spent, Py_ssize_t edges, uint32_t limit
) noexcept:
    """Blocks of edges are taken in a scattered order: a file's own order would give strips."""
    cdef Py_ssize_t blocks = (edges + BLOCK - 1) // BLOCK
    cdef Py_ssize_t _, block = 0, following, stride = int(GOLDEN * blocks) | 1
    cdef uint32_t live, i
    while gcd(stride, blocks) > 1:
        stride += 1
    spent[blocks - 1] |= 0xFF << (edges - (blocks - 1) * BLOCK)
    with nogil:
        for _ in range(blocks):
            following = (block + stride) % blocks
            prefetch(&ends[(following + stride) % blocks * BLOCK])
            live = spent[following] ^ 0xFF
            while live:
                i, live = lowest_bit(live), live & (live - 1)
                prefetch(&members[ends[following * BLOCK + i].source])
                prefetch(&members[ends[following * BLOCK + i].target])
            live = spent[block] ^ 0xFF
            while live:
                i, live = lowest_bit(live), live & (live - 1)
                spent[block] |= join(members, ends[block * BLOCK + i], limit) << i
            block = following


cdef inline bint join(Member* members, Ends ends, uint32_t limit) noexcept nogil:
    """Whether the ends are now in one cluster. The smaller of two is put after the larger."""
    cdef uint32_t a = root_of(members, ends.source), b = root_of(members, ends.target)
    if a == b:
        return True
    cdef uint32_t first = members[a].offset + 1, second = members[b].offset + 1
    if first + second > limit:
        return False
    if first < second:
        a, b, first, second = b, a, second, first
    members[b] = Member(a, first)
    members[a].offset = first + second - 1
    return True


cdef inline uint32_t root_of(const Member* members, uint32_t node) noexcept nogil:
    """Joining by size keeps the way short, and it is not shortened: that would write to pages."""
    while members[node].parent != node:
        node = members[node].parent
    return node
