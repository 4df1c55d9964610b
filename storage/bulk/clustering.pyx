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
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.graph.tables cimport Ends

from math import gcd

import numpy as np

cdef enum:
    NEAR = 128  # Nodes this close in number tend to share a page.
    BLOCK = 8
    # Edges are taken this many at a time, so that a file's own order keeps them in the cache.
    WINDOW = 1 << 20


cdef struct Member:
    uint32_t parent
    uint32_t size
    # A cluster is also a list that starts at its root.
    uint32_t next
    uint32_t last


def local_order(scratch, ends_array, Py_ssize_t nodes):
    """A new number (uint32) for each node, or None if the present ones will do."""
    cdef const Ends* ends = <const Ends*>address(ends_array)
    cdef Py_ssize_t node, start, edges = len(ends_array) // 2
    if nodes < 32 * NEAR or not 0 < edges <= 4 * nodes:
        return None
    before = near_share(ends, edges, NULL)
    if before > 0.7:
        return None
    member_array = scratch.zeros(4 * nodes, np.uint32)
    cdef Member* members = <Member*>address(member_array)
    for node in range(nodes):
        members[node] = Member(node, 1, NONE, node)
    for limit in (4, 16, 64, 256, 1024, 8192, 65536):
        for start in range(0, edges, WINDOW):
            join_clusters(members, ends + start, min(edges - start, WINDOW), limit)
            PyErr_CheckSignals()
    number_array = scratch.zeros(nodes, np.uint32)
    cdef uint32_t* numbers = <uint32_t*>address(number_array)
    cdef uint32_t member, count = 0
    for node in range(nodes):
        member = node if members[node].parent == node else NONE
        while member != NONE:
            numbers[member] = count
            count += 1
            member = members[member].next
    return number_array if near_share(ends, edges, numbers) > before + 0.1 else None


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
    Member* members, const Ends* ends, Py_ssize_t edges, uint32_t limit
) noexcept:
    """Blocks of edges are taken in a scattered order: a file's own order would give strips."""
    cdef Py_ssize_t edge, blocks = (edges + BLOCK - 1) // BLOCK
    cdef Py_ssize_t _, block = 0, following, stride = int(0.618 * blocks) | 1
    while gcd(stride, blocks) > 1:
        stride += 1
    with nogil:
        for _ in range(blocks):
            following = (block + stride) % blocks
            prefetch(&ends[(following + stride) % blocks * BLOCK])
            for edge in range(following * BLOCK, min(edges, (following + 1) * BLOCK)):
                prefetch(&members[ends[edge].source])
                prefetch(&members[ends[edge].target])
            for edge in range(block * BLOCK, min(edges, (block + 1) * BLOCK)):
                join(members, ends[edge], limit)
            block = following


cdef inline void join(Member* members, Ends ends, uint32_t limit) noexcept nogil:
    cdef uint32_t a = root(members, ends.source), b = root(members, ends.target)
    if a != b and members[a].size + members[b].size <= limit:
        if members[a].size < members[b].size:
            a, b = b, a
        members[b].parent = a
        members[a].size += members[b].size
        members[members[a].last].next = b
        members[a].last = members[b].last


cdef inline uint32_t root(Member* members, uint32_t node) noexcept nogil:
    while members[node].parent != node:
        members[node].parent = members[members[node].parent].parent
        node = members[node].parent
    return node
