cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.twig.bounds cimport Bounds, Queue
from wgsdb.query.twig.partial cimport Move, Partial
from wgsdb.query.twig.ways cimport Ways
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


cdef struct Reached:
    Move move
    double spent, bound
    uint32_t tail, parent
    bint replaced


@cython.final
cdef class Lookahead:
    cdef Partial partial
    cdef Bounds bounds
    cdef Ways ways
    cdef int tip
    cdef Vector visits, ties
    cdef IntMap seen
    cdef Queue queue
    cdef double level
    # Ways that cost more than `ceiling` are dropped, and `beyond` is the least of those.
    cdef double ceiling, beyond
    # The visit from which the way is clear, or NONE if the probe did not get that far.
    cdef uint32_t found
    # The budget's count of steps when the probe started.
    cdef int64_t started
    cdef Py_ssize_t charged

    cdef int start(self, int tip, double ceiling) except -1 nogil
    cdef int offer(self, Move move, double rest, uint32_t tail, uint32_t parent) except -1 nogil
    cdef int branch(self, int link, uint32_t node, uint32_t before, uint32_t parent) except -1 nogil
    cdef double run(self, double enough, int64_t patience) except -1 nogil


cdef bint is_clear(
    Partial partial, int tip, int link, uint32_t node, uint32_t before
) noexcept nogil


cdef inline int next_link(Bounds bounds, Move move) noexcept nogil:
    """The link that travels on after `move`, or 0 at a leaf or a branch."""
    if not move.arrives:
        return move.link
    return move.link + 1 if bounds.steps[move.link].children == 1 else 0
