cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.keyword.connection cimport Connections
from wgsdb.query.keyword.keyword_nodes cimport Holders
from wgsdb.storage.containers.vector cimport Vector


cdef struct Spot:
    double distance  # From the holder, with its own half.
    uint32_t node
    uint32_t edge  # The last on the way there; NONE at the holder.


cdef struct Ball:
    # Every node nearer than this has had its arcs read.
    double radius
    # The arcs that it took, and its `Balls.price`: 0 until that is asked for, and 1 at first.
    int64_t arcs, price
    Py_ssize_t start, size


@cython.final
cdef class Balls:
    cdef Holders holders
    cdef Ball* items
    cdef Vector storage, spots, level
    cdef Search search
    # Two holders whose balls show no shorter way are at least their radii and this apart.
    cdef double gap
    cdef readonly bint are_labels
    # If set, balls leave out the nodes that lead to no keyword cheaply enough.
    cdef public Connections guide

    cdef int64_t grow(self, uint32_t holder, int64_t quota, const double* reach) except -1 nogil
    cdef int64_t price(self, uint32_t holder) except -1 nogil
    cdef int64_t take_level(self, int64_t quota) except -2 nogil
    cdef int expand_level(self, Ball* ball, uint32_t keyword, const double* reach) except -1 nogil
    cdef bint leads_on(
        self, uint32_t node, double distance, uint32_t keyword, const double* reach
    ) noexcept nogil
    cdef void spread(self, uint32_t holder) noexcept nogil
    cdef int walk(self, uint32_t node, Vector nodes, Vector edges) except -1 nogil


cdef inline Spot* spots_of(Balls balls, uint32_t holder) noexcept nogil:
    return <Spot*>balls.spots.data + balls.items[holder].start
