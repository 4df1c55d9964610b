cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.search cimport Search, distance_to
from wgsdb.query.core.workspace cimport Workspace
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS, KeywordNodes
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class Connections:
    cdef KeywordNodes content
    cdef bint content_only
    # A search from all the nodes of each keyword, and how far it has come.
    cdef list owned
    cdef void* searches[MOST_KEYWORDS]
    cdef double frontiers[MOST_KEYWORDS]
    # The connection nodes met so far. A node's origin counts the searches that have settled it.
    cdef Workspace tally
    cdef Vector met
    cdef readonly int64_t proposed

    cdef int meet(self, uint32_t node) except -1 nogil
    cdef int advance(self, Search search, int64_t arcs, Pool stars) except -1 nogil
    cdef int offer(self, uint32_t node, Pool stars) except -1 nogil
    cdef double least_unfinished(self) except -1 nogil


cdef inline double keyword_distance(Connections found, int keyword, uint32_t node) noexcept nogil:
    """A lower bound on the distance from a node to a keyword node of `keyword`, less its own half.
    """
    return min(distance_to(<Search>found.searches[keyword], node), found.frontiers[keyword])
