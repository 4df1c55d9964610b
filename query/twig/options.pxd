cimport cython
from libc.stdint cimport int64_t, uint64_t

from wgsdb.query.twig.partial cimport Move, Partial
from wgsdb.query.twig.ways cimport Ways
from wgsdb.storage.containers.vector cimport Vector


cdef struct Option:
    Move move
    double rest, bound  # Bounds on what follows the move, and on a whole match that makes it.


@cython.final
cdef class OpenMoves:
    cdef Partial partial
    cdef Ways ways
    cdef Vector listed, excluded
    # For the moves that were not listed: the least bound, and the least `cost + rest`.
    cdef double next_bound, next_alone

    cdef int exclude(self, Move move) except -1 nogil
    cdef int fill(self, double level, Py_ssize_t wanted) except -1 nogil
    cdef int add(self, Move move, double paid, double rest) except -1 nogil
    cdef const Option* best(self, double level) noexcept nogil


cdef inline int64_t move_key(Move move) noexcept nogil:
    return <uint64_t>move.node << 1 | move.arrives
