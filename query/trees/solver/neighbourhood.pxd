cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Budget, Reservation
from wgsdb.query.core.memory_graph cimport MemoryEdge
from wgsdb.query.core.search cimport Search
from wgsdb.query.trees.solver.instance cimport Instance, RandomStream
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph


cdef struct RegionNode:
    double depth
    double cost
    double exit  # No edge that leaves the region from here costs less.
    uint32_t exits  # How many do.
    uint32_t base  # The nearest member.


cdef struct Tally:
    # Of a component: how many groups it serves, the last of them, and whether it can still grow.
    uint32_t served
    uint32_t last
    bint open


@cython.final
cdef class Region:
    cdef Graph graph
    cdef readonly Budget budget
    cdef readonly Py_ssize_t arcs_read
    cdef Reservation held
    cdef RandomStream random
    cdef Search search
    # Nodes and edges are numbered as they are read. `numbers` and `ids` are the graph's for them.
    cdef RegionNode* nodes
    cdef Tally* tallies
    cdef Vector node_store, tally_store, sets, edges, numbers, ids
    # Group i has the nodes from starts[i] up to starts[i + 1] of `members`.
    cdef Vector members, starts
    # By member: the cheapest way seen that leaves its cell.
    cdef Vector radii

    cdef int add_group(self, Vector nodes) except -1
    cdef int take(self, uint32_t node, double depth) except -1 nogil
    cdef int link(self, MemoryEdge ends, uint32_t id) except -1 nogil
    cdef Tally* part(self, uint32_t node) noexcept nogil
    cdef int tally(self) except -1 nogil
    cdef bint is_shut_in(self, uint32_t group) noexcept nogil
    cdef int add_edges(self, Instance instance, double limit, bint relaxed) except -1 nogil
    cdef int add_groups(self, Instance instance, double big_m, bint relaxed) except -1 nogil
    cdef int add_outside(self, Instance instance) except -1 nogil
