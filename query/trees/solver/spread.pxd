cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.trees.solver.instance cimport Instance, degree, spend
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.adjacency cimport Arc


cdef struct Spot:
    double distance
    uint32_t edge  # The last edge of the way here; NONE at a source.
    uint32_t base  # The source that the way starts from; NONE if there is no way yet.


@cython.final
cdef class Spread:
    cdef Instance instance
    cdef Spot* spots
    cdef const Arc* arcs
    cdef Heap heap
    cdef Vector spot_store, arc_store

    cdef void reset(self) noexcept nogil
    cdef int run(self, double limit) except -1 nogil


cdef inline int add_source(Spread spread, uint32_t node) except -1 nogil:
    spread.spots[node] = Spot(0, NONE, node)
    return heap_push(spread.heap, 0, node)


cdef inline uint32_t nearest(Spread spread) noexcept nogil:
    """Take the nearest node that is waiting to be expanded, or NONE."""
    cdef double distance
    cdef uint32_t node
    while spread.heap.size:
        distance = heap_min(spread.heap)
        node = heap_pop(spread.heap)
        if distance == spread.spots[node].distance:
            return node
    return NONE


cdef inline int expand(Spread spread, uint32_t node, double limit) except -1 nogil:
    cdef Spot here = spread.spots[node]
    cdef const Arc* arc = spread.arcs + spread.instance.first[node]
    cdef const Arc* stop = spread.arcs + spread.instance.first[node + 1]
    cdef double distance
    while arc != stop:
        distance = here.distance + arc.weight
        if distance < spread.spots[arc.node].distance and distance <= limit:
            spread.spots[arc.node] = Spot(distance, arc.edge, here.base)
            heap_push(spread.heap, distance, arc.node)
        arc += 1
    return spend(spread.instance.effort, 4 + degree(spread.instance, node))
