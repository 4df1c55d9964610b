cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport PAGE
from wgsdb.storage.graph.packing cimport SLACK, Packing


@cython.final
cdef class PageCopy:
    cdef char data[PAGE + SLACK]
    # The bytes that have changed.
    cdef uint32_t first, last


@cython.final
cdef class ArrayEditor:
    cdef object writer
    cdef readonly str name
    cdef readonly object shape
    cdef readonly uint64_t size
    cdef Packing packing
    # Whether it is still to be given a packing.
    cdef bint is_unborn
    cdef dict pages
    cdef list changed
    cdef PageCopy current
    cdef uint64_t current_number

    cdef int reopen(self) except -1
    cdef PageCopy page(self, uint64_t number)
    cdef int read(self, uint64_t offset, uint64_t size, void* out) except -1
    cdef int write(self, uint64_t offset, uint64_t size, const void* data) except -1
    cdef int read_records(self, uint64_t start, uint64_t stop, Vector out) except -1
    cdef int put_records(self, uint64_t start, uint64_t count, const char* wide) except -1
    cdef bint has_room(self, const char* wide, size_t count) noexcept
    cpdef uint64_t get(self, uint64_t index, uint64_t default=*) except? 1
    cpdef put(self, uint64_t index, uint64_t word, uint64_t filler=*)
    cpdef uint64_t append_entry(self, bytes data, int tag=*) except 0
    cpdef bytes entry(self, uint64_t cell)
    cpdef flush(self)
