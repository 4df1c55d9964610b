cimport cython
from libc.stdint cimport uint32_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.columns cimport Column


@cython.final
cdef class Batch:
    cdef readonly Vector data, offsets, postings

    cdef int add_value(self, uint32_t node, object value) except -1
    cdef int add_text(self, uint32_t node, const char* text, Py_ssize_t size) except -1 nogil
    cdef int split(self, uint32_t node, const char* text, Py_ssize_t size) except -1 nogil


cdef Py_ssize_t count_words(Batch spare, Column texts, uint32_t node) except -1 nogil
