cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.edit.arrays cimport ArrayEditor


@cython.final
cdef class ListEditor:
    cdef object writer, layout
    cdef readonly str prefix
    cdef ArrayEditor slots, items
    cdef bint is_edited

    cpdef uint64_t length(self, uint64_t index) except? 0
    cdef int read_into(self, uint64_t index, uint64_t start, uint64_t stop, Vector out) except -1
    cdef int make_room(self, Vector items) except -1
    cdef int put(self, uint64_t index, uint64_t start, uint64_t stop, Vector items) except -1
    cdef uint64_t capacity(self, uint64_t slot) except? 0
    cdef uint64_t new_place(self, uint64_t length) except 0
    cpdef flush(self)
