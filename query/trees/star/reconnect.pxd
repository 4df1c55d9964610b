cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.trees.subtree cimport LoosePath, Subtree
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph


cdef enum Side:
    OUTSIDE, NEAR, FAR


cdef struct Part:
    # A walk over one part: the vertices entered, how many are gone through, and their degrees.
    uint32_t* vertices
    uint64_t visit
    Py_ssize_t size
    Py_ssize_t done
    Py_ssize_t work


@cython.final
cdef class Reconnector:
    cdef Subtree tree
    cdef Graph graph
    # Edges that the new path must not use, or None.
    cdef IntMap banned
    # If not NONE, the new path must start at one of these two vertices.
    cdef uint32_t hints[2]
    # The path found last, as uint32. After a swap it ends at the group's new member.
    cdef Vector nodes, edges
    # The rest is its own.
    cdef Search near_search, far_search, own_search
    # By terminal: the search from it alone, its fringe, and its `apart`, which has the least
    # distance that each node of the far part was shown to lie at.
    cdef dict balls, apart
    cdef bint keeps_balls, resumed
    cdef Vector lists
    cdef Part near, far
    cdef uint64_t freed
    cdef Py_ssize_t fringes[2]  # How many arcs the near and the far search have yet to expand.
    cdef bint far_started
    cdef Side unwalked  # The side of the vertices that neither walk has entered.
    cdef double least_arc, best
    cdef uint32_t ball_node, near_end, far_end, bridge

    cdef int find(self, LoosePath path, Vector halves, bint swap, double bound) except -1 nogil
