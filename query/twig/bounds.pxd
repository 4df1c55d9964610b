cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from wgsdb.query.core.budget cimport Budget, Reservation
from wgsdb.query.core.heap cimport Heap
from wgsdb.query.core.search cimport Search
from wgsdb.query.core.workspace cimport Label, Workspace
from wgsdb.query.twig.selectors cimport NodeSet, has_bit
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph

cdef enum:
    MOST_STEPS = 32  # A set of steps is a 32-bit mask.
    GROUP_SETS = 16


cdef struct CostTable:
    # A view of a workspace. `seconds` are its links, put to another use.
    Label* labels
    double* seconds
    uint32_t stamp


cdef struct StepBounds:
    # Steps are in preorder: this one's subtree runs up to `end`. Link i leads to step i.
    int parent, end, children
    uint32_t max_hops  # NONE if there is no limit.
    const uint8_t* candidates
    # From each node: the cost of this link and all below it, and the edges that the link needs.
    CostTable costs, hops
    # The links that may share an edge with this subtree, and the subtrees that may.
    uint32_t shares, clashes
    # The steps that cannot land on this one's node, and the least cost of an edge into it.
    uint32_t rivals
    double entry
    uint32_t groups  # The groups in this subtree.
    bint is_chain, has_paths


@cython.final
cdef class Queue:
    cdef Heap heap
    cdef Vector line
    cdef Py_ssize_t first
    cdef double key
    cdef uint64_t item

    cdef int put(self, double key, uint64_t item) except -1 nogil
    cdef bint take(self) noexcept nogil
    cdef void clear(self) noexcept nogil


@cython.final
cdef class Bounds:
    cdef Graph graph
    cdef StepBounds steps[MOST_STEPS]
    cdef int count
    cdef bint unique
    cdef double cheapest
    # For each set of groups, the cost from each node of a tree that reaches them all.
    cdef CostTable trees[GROUP_SETS]
    cdef NodeSet roots
    cdef list kept
    cdef Budget budget
    cdef Reservation held
    cdef Queue queue

    cdef Workspace new_table(self, CostTable* table)
    cdef int fill_trees(self, list groups, uint32_t spine) except -1
    cdef int fill_tree(self, uint32_t members, Search search) except -1 nogil
    cdef int fill_hops(self, int link, NodeSet ends) except -1
    cdef int fill_costs(self, int link, NodeSet ends, NodeSet region) except -1
    cdef int spread(self, int link, Workspace space, const uint8_t* region) except -1 nogil
    cdef double at_branch(self, int step, uint32_t node, uint32_t before) noexcept nogil
    cdef double entries(self, uint32_t steps) noexcept nogil


cdef double combine(
    int count, const int* links, const double* costs, const uint32_t* clashes
) noexcept nogil


cdef inline bint has_row(const CostTable* table, uint32_t node) noexcept nogil:
    return table.labels[node].stamp >= table.stamp


cdef inline double least(const CostTable* table, uint32_t node) noexcept nogil:
    return table.labels[node].distance if has_row(table, node) else INFINITY


cdef inline double onward(Bounds bounds, int link, uint32_t node, uint32_t before) noexcept nogil:
    """A bound on `link` and all below it, from `node`, whose first edge is not back to `before`."""
    cdef const CostTable* table = &bounds.steps[link].costs
    if has_row(table, node) and table.labels[node].origin == before:
        return table.seconds[node]
    return least(table, node)


cdef inline double below(Bounds bounds, int step, uint32_t node, uint32_t before) noexcept nogil:
    """A bound on everything below `step`, if it lands on `node` coming from `before`."""
    cdef const StepBounds* own = &bounds.steps[step]
    if not has_bit(own.candidates, node):
        return INFINITY
    if own.children == 0:
        return 0
    if own.children == 1:
        return onward(bounds, step + 1, node, before)
    return bounds.at_branch(step, node, before)


cdef inline double passing(Bounds bounds, int link, uint32_t node, uint32_t before) noexcept nogil:
    """`onward`, for a link that comes to `node` and does not end there."""
    return INFINITY if bounds.steps[link].max_hops == 1 else onward(bounds, link, node, before)
