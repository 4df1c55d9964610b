"""Dijkstra's algorithm on an instance in memory, from any number of sources.

A source added later reopens the nodes that it brings nearer. With all sources added first, each
node's `base` gives their Voronoi diagram.

Cost: O(n) to reset, and O(m log m) for the m arcs scanned.
"""

cimport cython
from libc.math cimport INFINITY


@cython.final
cdef class Spread:
    """`arcs` are the instance's arcs with other weights, if its own are not to be used."""

    def __cinit__(self, Instance instance, Vector arcs=None):
        self.instance = instance
        self.arc_store = instance.arc_store if arcs is None else arcs
        self.spot_store = Vector(sizeof(Spot), instance.node_count)
        self.arcs, self.spots = <Arc*>self.arc_store.data, <Spot*>self.spot_store.data
        self.heap = Heap()
        self.reset()

    cdef void reset(self) noexcept nogil:
        cdef uint32_t node
        self.heap.clear()
        for node in range(self.instance.node_count):
            self.spots[node] = Spot(INFINITY, NONE, NONE)

    cdef int run(self, double limit) except -1 nogil:
        """Reach every node that is at most `limit` from a source."""
        cdef uint32_t node = nearest(self)
        while node != NONE:
            expand(self, node, limit)
            node = nearest(self)
        return 0
