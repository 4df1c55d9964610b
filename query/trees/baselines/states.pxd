cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.heap cimport Heap
from wgsdb.query.trees.subtree cimport Subtree
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


cdef struct PartialTree:
    double cost
    uint32_t node
    uint32_t tag
    # It is `parent` plus an edge, or `parent` merged with the state `other`, or else a start.
    uint32_t parent
    uint32_t edge
    uint32_t other
    uint32_t next  # Starts as NONE, and is the user's.
    bint done


@cython.final
cdef class PartialTrees:
    cdef PartialTree* at  # Adding a state may move these.
    cdef Vector store, stack
    cdef IntMap places
    cdef Heap heap
    cdef Subtree tree
    cdef Reservation held

    cdef uint32_t row(self, uint32_t node, uint32_t width) except? 0xFFFFFFFEu nogil
    cdef int improve(self, PartialTree state) except -1 nogil
    cdef uint32_t take(self) noexcept nogil
    cdef int offer(self, uint32_t index) except -1 nogil
