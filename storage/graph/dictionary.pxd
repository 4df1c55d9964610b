cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array
from wgsdb.storage.graph.cells cimport Key
from wgsdb.storage.graph.packing cimport Packing


@cython.final
cdef class Dictionary:
    cdef Array cells, heap, table
    cdef Packing cell_packing, entry_packing
    cdef uint64_t count, capacity
    cdef Vector entry

    cdef int64_t probe(self, const Key* key) except -2 nogil
    cdef int load(self, uint32_t number, uint64_t* cell) except -1 nogil
    cpdef int64_t find(self, object key) except -2
    cpdef object key(self, uint32_t number)
