cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class Meter:
    cdef readonly uint64_t reads, edges, nodes
    cdef readonly list methods
    cdef Meter outer
    cdef IntMap numbers
    cdef Vector frames
    cdef uint64_t capacity, held, latest

    cdef int touch(self, uint64_t page, uint32_t structure) except -1 nogil


cdef Meter active_meter()
cdef uint32_t structure_number(str name)
