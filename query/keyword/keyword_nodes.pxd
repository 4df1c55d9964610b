cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Budget
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph

cdef enum:
    MOST_KEYWORDS = 16
    # The work of reading an arc in a search, where that of comparing two numbers is 1.
    ARC_WORK = 4


cdef struct KeywordNode:
    uint32_t node
    uint32_t keyword
    double half  # Of the node's own cost: what arcs leave out of a path that ends at it.


@cython.final
cdef class KeywordNodes:
    cdef readonly Graph graph
    cdef readonly int keywords
    cdef readonly Budget budget
    # By keyword, then by node.
    cdef KeywordNode* items
    cdef uint32_t count
    cdef uint32_t starts[MOST_KEYWORDS + 1]
    cdef Vector storage
    # Costs that differ by less than this share are taken to be equal.
    cdef double rounding
    # A factor that lifts a lower bound above the costs that equal it, and above no other.
    cdef readonly double nudge
    cdef double cheapest_arc
