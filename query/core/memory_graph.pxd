from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Budget
from wgsdb.storage.containers.vector cimport Vector


cdef struct MemoryEdge:
    # In a directed graph it leads from `a` to `b`.
    uint32_t a
    uint32_t b
    double cost


cdef struct MemoryArc:
    double weight  # The cost of its edge and of the node that it leads to.
    uint32_t node
    uint32_t edge


cdef class MemoryGraph:
    cdef readonly Budget budget
    cdef readonly bint directed
    cdef readonly uint32_t node_count, edge_count
    # These are set by `seal`. A node's arcs lie from first[node] to first[node + 1].
    cdef double* node_costs
    cdef MemoryEdge* edges
    cdef uint32_t* first
    cdef MemoryArc* arcs
    cdef Vector node_store, edge_store, first_store, arc_store
    cdef MemoryGraph turned

    cdef void clear(self) noexcept nogil
    cdef int push_node(self, double cost) except -1 nogil
    cdef int push_edge(self, MemoryEdge edge) except -1 nogil
    cdef int seal(self) except -1 nogil
    cdef Vector copy_arcs(self)
    cdef MemoryGraph backward(self)


cdef inline uint32_t across(MemoryGraph graph, uint32_t edge, uint32_t node) noexcept nogil:
    """The other end of an edge."""
    return graph.edges[edge].a ^ graph.edges[edge].b ^ node


cdef inline uint32_t degree(MemoryGraph graph, uint32_t node) noexcept nogil:
    return graph.first[node + 1] - graph.first[node]
