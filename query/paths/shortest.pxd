cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search
from wgsdb.storage.containers.vector cimport Vector


cdef struct Meeting:
    # The best path so far: its cost, and a node that both searches have reached along it.
    double cost
    uint32_t node


@cython.final
cdef class PathFinder:
    cdef Search forward, backward
    cdef double cutoff
    cdef Meeting best

    cdef int run(self, uint32_t source, uint32_t target) except -1 nogil


cdef void reverse(Vector vector) noexcept nogil
cdef int meet(Search forward, Search backward, Meeting* best) except -1 nogil
cdef int trace_meeting(
    Search forward, Search backward, uint32_t node, Vector nodes, Vector edges
) except -1 nogil
