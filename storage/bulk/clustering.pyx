"""Numbering nodes so that neighbours share pages.

Each pass over the edges joins neighbouring clusters, up to a size that grows from pass to
pass, and a cluster's nodes stay consecutive. That suits roads, meshes and other sparse graphs
whose edges come in no useful order, or row by row.
Dense or random graphs have no such order, and keep theirs.

Cost: seven passes over the edges, and 16 bytes per node.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t

from wgsdb.storage.containers.intmap cimport NONE, prefetch
from wgsdb.storage.containers.union_find cimport find_root, make_sets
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


cdef struct Cluster:
    uint32_t size
    # A cluster is also a list that starts at its root.
    uint32_t next
    uint32_t last


def local_order(scratch, ends_array, Py_ssize_t nodes):
    """A new number (uint32) for each node, or None if the present ones will do."""
    cdef const Ends* ends = <const Ends*>address(ends_array)
    cdef Py_ssize_t node, start, edges = len(ends_array) // 2
    if nodes < FEWEST_NODES or not 0 < edges <= MOST_EDGES_A_NODE * nodes:
        return None
    before = near_share(ends, edges, NULL)
    if before > GOOD_SHARE:
        return None
    parent_array, cluster_array = scratch.zeros(nodes, "u4"), scratch.zeros(3 * nodes, "u4")
    cdef uint32_t* parents = <uint32_t*>address(parent_array)
    cdef Cluster* clusters = <Cluster*>address(cluster_array)
    make_sets(parents, nodes)
    for node in range(nodes):
        clusters[node] = Cluster(1, NONE, node)
    for limit in CLUSTER_SIZES:
        for start in range(0, edges, WINDOW):
            join_clusters(parents, clusters, ends + start, min(edges - start, WINDOW), limit)
            PyErr_CheckSignals()
    number_array = scratch.zeros(nodes, np.uint32)
    cdef uint32_t* numbers = <uint32_t*>address(number_array)
    cdef uint32_t member, count = 0
    for node in range(nodes):
        member = node if parents[node] == node else NONE
        while member != NONE:
            numbers[member] = count
            count += 1
            member = clusters[member].next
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
    uint32_t* parents, Cluster* clusters, const Ends* ends, Py_ssize_t edges, uint32_t limit
) noexcept:
    """Blocks of edges are taken in a scattered order: a file's own order would give strips."""
    cdef Py_ssize_t edge, blocks = (edges + BLOCK - 1) // BLOCK
    cdef Py_ssize_t _, block = 0, following, stride = int(GOLDEN * blocks) | 1
    while gcd(stride, blocks) > 1:
        stride += 1
    with nogil:
        for _ in range(blocks):
            following = (block + stride) % blocks
            prefetch(&ends[(following + stride) % blocks * BLOCK])
            for edge in range(following * BLOCK, min(edges, (following + 1) * BLOCK)):
                prefetch(&parents[ends[edge].source])
                prefetch(&parents[ends[edge].target])
            for edge in range(block * BLOCK, min(edges, (block + 1) * BLOCK)):
                join(parents, clusters, ends[edge], limit)
            block = following


cdef inline void join(
    uint32_t* parents, Cluster* clusters, Ends ends, uint32_t limit
) noexcept nogil:
    cdef uint32_t a = find_root(parents, ends.source), b = find_root(parents, ends.target)
    if a != b and clusters[a].size + clusters[b].size <= limit:
        if clusters[a].size < clusters[b].size:
            a, b = b, a
        parents[b] = a
        clusters[a].size += clusters[b].size
        clusters[clusters[a].last].next = b
        clusters[a].last = clusters[b].last
