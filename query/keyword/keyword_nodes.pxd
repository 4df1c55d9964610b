cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport Graph

cdef enum:
    MOST_KEYWORDS = 16
    # The work of reading an arc in a search, where that of comparing two numbers is 1.
    ARC_WORK = 4


cdef struct Holder:
    uint32_t node
    uint32_t keyword
    double half  # Of the node's own cost: what arcs leave out of a path that ends at it.


@cython.final
cdef class Holders:
    cdef readonly Graph graph
    cdef readonly int keywords
    cdef readonly int64_t work
    # By keyword, then by node.
    cdef Holder* items
    cdef uint32_t count
    cdef Vector storage
    # Costs that differ by less than this share are taken to be equal.
    cdef double rounding
    # A factor that lifts a lower bound above the costs that equal it, and above no other.
    cdef readonly double nudge
    cdef double cheapest_arc


cdef inline int spend(Holders holders, int64_t work) except -1 nogil:
    """Count work against the budget. Raises on a timeout or Ctrl-C."""
    holders.work += work
    return tick(holders.graph.reader, work // ARC_WORK + 1)
