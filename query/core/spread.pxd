cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryGraph, degree
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector


cdef struct PathLabel:
    double distance
    uint32_t edge  # The last edge of the path here; NONE at a source.
    uint32_t base  # The source that the path starts from; NONE if there is no path yet.


@cython.final
cdef class Spread:
    cdef MemoryGraph graph
    cdef PathLabel* labels
    cdef const MemoryArc* arcs
    cdef Heap heap
    cdef Vector label_store, other_arcs

    cdef int reset(self) except -1 nogil
    cdef int run(self, double limit) except -1 nogil


cdef inline int add_source(Spread spread, uint32_t node) except -1 nogil:
    spread.labels[node] = PathLabel(0, NONE, node)
    return heap_push(spread.heap, 0, node)


cdef inline uint32_t nearest(Spread spread) noexcept nogil:
    """Take the nearest node that is waiting to be expanded, or NONE."""
    cdef double distance
    cdef uint32_t node
    while spread.heap.size:
        distance = heap_min(spread.heap)
        node = heap_pop(spread.heap)
        if distance == spread.labels[node].distance:
            return node
    return NONE


cdef inline int expand(Spread spread, uint32_t node, double limit) except -1 nogil:
    cdef PathLabel here = spread.labels[node]
    cdef const MemoryArc* arc = spread.arcs + spread.graph.first[node]
    cdef const MemoryArc* stop = spread.arcs + spread.graph.first[node + 1]
    cdef double distance
    while arc != stop:
        distance = here.distance + arc.weight
        if distance < spread.labels[arc.node].distance and distance <= limit:
            spread.labels[arc.node] = PathLabel(distance, arc.edge, here.base)
            heap_push(spread.heap, distance, arc.node)
        arc += 1
    return spend(spread.graph.budget, 4 + degree(spread.graph, node))
