cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t

from wgsdb.query.core.workspace cimport Workspace, is_marked
from wgsdb.query.twig.bounds cimport MOST_STEPS, Bounds
from wgsdb.storage.containers.vector cimport Vector


cdef struct Move:
    # One arc, taken by a link that either `arrives` at its step or goes on.
    double cost
    uint32_t node, edge
    uint8_t link, arrives


cdef struct MadeMove:
    Move move
    uint32_t tail
    bint paid  # False if an earlier hop took the same edge.


cdef struct Tip:
    # Where a link that has begun, or may begin, stands.
    int link
    uint32_t node, before
    double alone  # A bound on its subtree, counting every edge.
    double free  # The cost of the paid edges that the subtree could use again.
    # Bounds on what it pays if it does use one: from here, and once it is on such an edge.
    double shared, after_shared


@cython.final
cdef class Partial:
    cdef Bounds bounds
    cdef Vector hops
    cdef Workspace marks
    cdef uint32_t nodes[MOST_STEPS]
    cdef uint32_t befores[MOST_STEPS]
    cdef double cost
    # The first tip is the link under way, which has taken `length` edges.
    cdef Tip tips[MOST_STEPS]
    cdef int count
    cdef uint32_t length
    # A bound on the subtrees that cannot share an edge with the first tip's.
    cdef double apart

    cdef int load(self, uint32_t root, const Move* moves, Py_ssize_t count) except -1 nogil
    cdef void mark_relatives(self) noexcept nogil
    cdef void find_shared(self, int index) noexcept nogil
    cdef bint has_edge(self, uint32_t edge) noexcept nogil
    cdef double bound(self) noexcept nogil
    cdef uint32_t unplaced(self) noexcept nogil
    cdef double tree_bound(self) noexcept nogil


cdef inline bint is_barred(Partial partial, int tip, uint32_t node) noexcept nogil:
    """Whether `node` leads to the tip, so that going there would close a cycle."""
    return is_marked(partial.marks, node) and partial.marks.labels[node].origin >> tip & 1


cdef inline int step_on(Partial partial, uint32_t node, int count) noexcept nogil:
    """Which of the first `count` steps has landed on `node`, or -1."""
    cdef int step
    for step in range(count):
        if partial.nodes[step] == node:
            return step
    return -1


cdef inline double unpaid(double alone, double free, double shared) noexcept nogil:
    """A bound on what a subtree adds to the cost."""
    return INFINITY if alone == INFINITY else max(alone - free, min(alone, shared))
