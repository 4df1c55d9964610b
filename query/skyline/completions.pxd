cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.memory_graph cimport MemoryGraph
from wgsdb.storage.containers.vector cimport Vector


cdef struct CostPair:
    double first
    double second


cdef struct WeightedSum:
    # The shares of the two costs; and by `subset * node_count + node`, both costs of a best tree.
    CostPair shares
    CostPair* trees
    CostPair best  # For all the groups.


@cython.final
cdef class Completions:
    cdef MemoryGraph graph
    cdef readonly uint32_t node_count, group_count
    # By the numbers in `graph`: each node's and edge's own, and each edge's two costs (float64).
    cdef list nodes, edges
    cdef Vector firsts, seconds
    # The set of groups (uint32) that each node is in.
    cdef Vector serves
    cdef WeightedSum* sums
    cdef int sum_count
    cdef Vector sum_store
    cdef list tables
    cdef Reservation held


cdef inline CostPair plus(CostPair a, CostPair b) noexcept nogil:
    return CostPair(a.first + b.first, a.second + b.second)


cdef inline double weigh(CostPair shares, CostPair cost) noexcept nogil:
    return shares.first * cost.first + shares.second * cost.second
