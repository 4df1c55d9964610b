cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.memory_graph cimport MemoryGraph
from wgsdb.query.core.spread cimport PathLabel, Spread
from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class SubsetTables:
    cdef MemoryGraph graph
    cdef uint32_t subset_count
    # By `subset * node_count + node`. A label with no edge is a join of the subset `base` with
    # the rest; or, for one group, a member.
    cdef PathLabel* labels
    cdef Vector label_store, serves
    cdef Spread spread
    cdef Reservation held

    cdef int fill(self, double limit, bint prune) except -1 nogil
    cdef list tree(self, uint32_t subset, uint32_t node)
    cdef Vector totals(self, const double* edge_costs)


cdef inline PathLabel* table(SubsetTables tables, uint32_t subset) noexcept nogil:
    """By node: the cheapest tree that joins it to each group of `subset`."""
    return tables.labels + <size_t>subset * tables.graph.node_count


cdef inline double table_bytes(MemoryGraph graph, int count) noexcept nogil:
    return 2.0**count * graph.node_count * sizeof(PathLabel)
