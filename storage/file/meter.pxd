cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


cdef enum Policy:
    LRU
    FIFO
    CLOCK


@cython.final
cdef class Buffer:
    cdef Policy policy
    cdef uint64_t capacity, held
    cdef Vector frames

    cdef int misses(self, uint32_t number) except -1 nogil


@cython.final
cdef class Meter:
    cdef readonly uint64_t reads, seeks, written, edges, nodes
    cdef readonly list methods
    # The page (uint64) of every request, if they are recorded.
    cdef readonly Vector trace
    cdef Meter outer
    cdef Buffer buffer
    cdef IntMap numbers
    cdef Vector seen, files
    cdef uint64_t latest, last_read

    cdef int request(self, uint64_t file, uint64_t page, uint32_t structure) except -1 nogil
    cdef uint64_t file_number(self, uint64_t file) except? 0 nogil


cdef Meter active_meter()
cdef uint32_t structure_number(str name)
