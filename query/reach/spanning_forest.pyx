"""A minimum spanning forest that takes in more edges, by Kruskal's algorithm.

An edge that once closed a cycle is never needed again, so only the forest and the new edges
are kept. Weights are ranks among the distinct keys.
Cost: about O(n) for each `settle`, and memory in proportion to the nodes.
"""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.reach.paper.levels cimport UpEdge
from wgsdb.query.reach.sorted_edges cimport RankedEdge, SortedEdges, unpack
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, sort_entries
from wgsdb.storage.containers.union_find cimport make_sets, unite
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport tick

import numpy as np


@cython.final
cdef class SpanningForest:
    cdef readonly object scratch
    cdef readonly uint32_t nodes
    cdef SortedEdges source
    cdef object entry_array, set_array
    # An entry's key is a rank, and its item holds the two ends.
    cdef Entry* entries
    cdef Py_ssize_t size, capacity

    def __cinit__(self, scratch, uint32_t nodes, SortedEdges source):
        self.scratch, self.nodes, self.source = scratch, nodes, source
        self.capacity = <Py_ssize_t>nodes + nodes // 2 + 64
        self.entry_array = scratch.zeros(self.capacity, "V16")
        self.set_array = scratch.zeros(nodes, np.uint32)
        self.entries = <Entry*>address(self.entry_array, sizeof(Entry))

    def add(self, batch):
        """Take in the next batch of the source's edges."""
        cdef const Entry* new = <const Entry*>address(batch, sizeof(Entry))
        cdef Py_ssize_t i, count = len(batch)
        cdef RankedEdge edge
        with nogil:
            for i in range(count):
                if self.size == self.capacity:
                    with gil:
                        self.settle()
                unpack(self.source, new[i], &edge)
                self.entries[self.size] = Entry(edge.weight, new[i].item)
                self.size += 1

    def settle(self):
        """Drop the edges that are not in the forest."""
        cdef uint32_t* sets = <uint32_t*>address(self.set_array, 4)
        cdef Py_ssize_t i, kept = 0
        with nogil:
            tick(self.source.reader, self.nodes)
            sort_entries(self.entries, self.size)
            make_sets(sets, self.nodes)
            for i in range(self.size):
                if unite(sets, self.entries[i].item >> 32, <uint32_t>self.entries[i].item):
                    self.entries[kept] = self.entries[i]
                    kept += 1
        self.size = kept

    def edges(self):
        """The entries of the settled forest, lightest first."""
        return self.entry_array[:self.size]

    def rooted(self):
        """Each node's `UpEdge`, and the nodes (uint32) in an order that puts parents first."""
        branch_array = self.scratch.zeros(self.nodes, f"V{sizeof(UpEdge)}")
        order_array = self.scratch.zeros(self.nodes, np.uint32)
        cdef UpEdge* branches = <UpEdge*>address(branch_array, sizeof(UpEdge))
        cdef uint32_t* order = <uint32_t*>address(order_array, 4)
        cdef uint32_t a, b
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.size):
                a, b = self.entries[i].item >> 32, <uint32_t>self.entries[i].item
                toggle(&branches[a], b, self.entries[i].key, 1)
                toggle(&branches[b], a, self.entries[i].key, 1)
            peel(branches, order, self.nodes)
            for i in range(self.nodes):
                a = branches[order[i]].parent
                branches[order[i]].depth = 0 if a == NONE else branches[a].depth + 1
        return branch_array, order_array


cdef inline void toggle(UpEdge* branch, uint32_t other, uint32_t weight, int step) noexcept nogil:
    """Add or remove an edge. Until a node is peeled, its branch holds its degree as `depth`
    and the exclusive or of its edges, which at a leaf is the one edge that is left."""
    branch.parent ^= other
    branch.weight ^= weight
    branch.depth += step


cdef void peel(UpEdge* branches, uint32_t* order, uint32_t nodes) noexcept nogil:
    """Remove leaves until nothing is left, filling `order` from its end."""
    cdef uint32_t start, node, left = nodes
    for start in range(nodes):
        node = start
        while node <= start and branches[node].depth <= 1:
            left -= 1
            order[left] = node
            if branches[node].depth == 0:
                branches[node].parent = NONE
                break
            toggle(&branches[branches[node].parent], node, branches[node].weight, -1)
            node = branches[node].parent
