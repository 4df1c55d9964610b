cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.page_tree cimport PageTree


@cython.final
cdef class ReadAhead:
    cdef bint is_scan, is_cold
    cdef int slowness
    # The pages that the query has fetched, and those that were asked for and are still unused.
    cdef int64_t fetched, unused
    # Of this round: how many more pages it takes, and whether they are certain to be used.
    cdef int64_t room
    cdef bint is_certain
    # The pages that came up in it, and whether one that leads to others is yet to be looked at.
    cdef int64_t pending
    cdef bint needs_another
    cdef uint32_t round
    # The last round in which each page came up; and the leaves and windows that were asked for.
    cdef IntMap rounds, leaves, windows
    cdef Vector queue, requests

    cdef void note_time(self, double seconds) noexcept nogil
    cdef int note_fetch(
        self, const PageTree* tree, const char** pointers, uint64_t key, uint64_t pages
    ) except -1 nogil
    cdef int announce(self, uint64_t key) except -1 nogil
    cdef int send(self, const PageTree* tree) except -1 nogil
