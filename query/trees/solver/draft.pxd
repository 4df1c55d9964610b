cimport cython
from libc.stdint cimport uint8_t, uint32_t

from wgsdb.query.core.memory_graph cimport MemoryEdge
from wgsdb.query.trees.solver.instance cimport Instance, Solution
from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class Draft:
    cdef Instance parent
    cdef double offset
    cdef MemoryEdge* edges
    cdef uint8_t* alive
    cdef uint8_t* roles
    cdef uint32_t* sets
    cdef uint32_t* tails
    cdef Vector fixed, chain
    cdef list stores

    cdef void* array(self, Py_ssize_t itemsize, Py_ssize_t count) except NULL
    cpdef keep(self, Solution tree)
    cdef int contract(self, uint32_t edge) except -1 nogil
    cdef void splice(self, uint32_t edge, uint32_t other, uint32_t node) noexcept nogil
    cpdef Instance finish(self, bint simple=*)
