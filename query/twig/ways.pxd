cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace
from wgsdb.query.twig.bounds cimport Bounds
from wgsdb.query.twig.partial cimport Move
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


cdef struct Way:
    Move move
    double rest  # The tables' bound on what follows.


@cython.final
cdef class Ways:
    cdef Bounds bounds
    cdef Workspace heads
    cdef Vector moves, fresh, order, kept, starts
    cdef IntMap hubs
    # What `open` found, until it is called again. If `ranked`, by ascending `cost + rest`.
    cdef const Way* first
    cdef Py_ssize_t count
    cdef bint ranked

    cdef int open(self, int link, uint32_t node) except -1 nogil
    cdef int read(self, int link, uint32_t node) except -1 nogil
    cdef int add(self, Move move, double rest) except -1 nogil
    cdef int keep(self) except -1 nogil
