"""Dijkstra's algorithm on a graph in memory, from any number of sources.

A source added later reopens the nodes that it brings nearer. With all sources added first, each
node's `base` gives their Voronoi diagram.

Cost: O(n) to reset, and O(m log m) for the m arcs scanned.
"""

cimport cython
from libc.math cimport INFINITY


@cython.final
cdef class Spread:
    """`arcs` are the graph's arcs with other weights, if its own are not to be used."""

    def __cinit__(self, MemoryGraph graph, Vector arcs=None):
        self.graph, self.other_arcs = graph, arcs
        self.label_store, self.heap = Vector(sizeof(PathLabel)), Heap()
        self.reset()

    cdef int reset(self) except -1 nogil:
        """Forget every path. The graph may have been sealed anew."""
        cdef uint32_t node
        self.heap.clear()
        self.label_store.reserve(self.graph.node_count)
        self.labels = <PathLabel*>self.label_store.data
        self.arcs = self.graph.arcs if self.other_arcs is None else <MemoryArc*>self.other_arcs.data
        for node in range(self.graph.node_count):
            self.labels[node] = PathLabel(INFINITY, NONE, NONE)
        return 0

    cdef int run(self, double limit) except -1 nogil:
        """Reach every node that is at most `limit` from a source."""
        cdef uint32_t node = nearest(self)
        while node != NONE:
            expand(self, node, limit)
            node = nearest(self)
        return 0
