from libc.stdint cimport int64_t, uint32_t

from wgsdb.storage.file.pages cimport Reader
from wgsdb.storage.graph.columns cimport Column
from wgsdb.storage.graph.tables cimport Tables


cdef class ReachMethod:
    cdef Reader reader
    cdef public str method
    cdef Tables tables
    cdef Column column
    cdef bint on_nodes
    # False for an index that may still hold removed edges, whose "yes" needs `is_sure`.
    cdef readonly bint is_exact

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil
    cdef int is_sure(self, uint32_t s, int64_t low, int64_t high) except -1 nogil
    cdef void announce_node(self, uint32_t node) noexcept nogil
    cdef int ask(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil
