cimport cython
from libc.stdint cimport int64_t, uint64_t

from wgsdb.storage.graph.columns cimport Column
from wgsdb.storage.graph.view cimport Cursor, Graph


@cython.final
cdef class Schedule:
    cdef readonly Graph graph
    # Whether moments are the keys of floats, rather than integers or microseconds.
    cdef readonly bint floating
    cdef Column times
    cdef bint has_durations
    cdef int64_t last_moment

    cpdef object value(self, int64_t moment)
    cdef int read(self, const Cursor* arc, int64_t* departure, int64_t* arrival) except -1 nogil
    cdef int refuse(self, const Cursor* arc, const char* fault) except -1 nogil
    cdef uint64_t elapsed(self, int64_t departure, int64_t arrival) noexcept nogil
