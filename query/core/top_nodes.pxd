cimport cython
from libc.stdint cimport uint32_t

from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class TopNodes:
    cdef Vector entries
    cdef Py_ssize_t k
    # A score must be above this to have a chance.
    cdef double cutoff

    cdef int offer(self, uint32_t node, double score) except -1 nogil
    cdef int trim(self) except -1 nogil
    cdef dict scores(self)
