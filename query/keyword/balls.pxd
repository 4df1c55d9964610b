cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.search cimport Search
from wgsdb.query.keyword.connection cimport Connections
from wgsdb.query.keyword.keyword_nodes cimport KeywordNodes
from wgsdb.storage.containers.vector cimport Vector


cdef struct BallNode:
    double distance  # From the keyword node, with its own half.
    uint32_t node
    uint32_t edge  # The last on the way there; NONE at the keyword node.


cdef struct Ball:
    # Every node nearer than this has had its arcs read.
    double radius
    # The arcs that it took, and its `Balls.price`: 0 until that is asked for, and 1 at first.
    int64_t arcs, price
    Py_ssize_t start, size


@cython.final
cdef class Balls:
    cdef KeywordNodes content
    cdef Ball* items
    cdef Vector storage, reached, level
    cdef Search search
    cdef Reservation held
    # Two keyword nodes whose balls show no shorter way are at least their radii and this apart.
    cdef double gap
    cdef readonly bint are_labels
    # If set, balls leave out the nodes that lead to no keyword cheaply enough.
    cdef public Connections guide

    cdef int64_t grow(self, uint32_t member, int64_t quota, const double* reach) except -1 nogil
    cdef int64_t price(self, uint32_t member) except -1 nogil
    cdef int64_t take_level(self, int64_t quota) except -2 nogil
    cdef int expand_level(self, Ball* ball, uint32_t keyword, const double* reach) except -1 nogil
    cdef bint leads_on(
        self, uint32_t node, double distance, uint32_t keyword, const double* reach
    ) noexcept nogil
    cdef void spread(self, uint32_t member) noexcept nogil
    cdef int walk(self, uint32_t node, Vector nodes, Vector edges) except -1 nogil


cdef inline BallNode* reached_by(Balls balls, uint32_t member) noexcept nogil:
    return <BallNode*>balls.reached.data + balls.items[member].start
