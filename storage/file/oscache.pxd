cimport cython
from libc.stdint cimport int64_t, uint64_t


@cython.final
cdef class ReadAhead:
    cdef bint is_scan
    # The pages that the query has fetched, and those that were asked for and are still unused.
    cdef int64_t fetched, unused
    # The address of each window's first entry in its table, once the window has been asked for.
    cdef set windows

    cdef int note(self, const char** pointers, uint64_t page, uint64_t pages) except -1
