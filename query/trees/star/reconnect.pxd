cimport cython
from libc.math cimport INFINITY, nextafter
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.core.tolerance cimport below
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
    # The path found last, as uint32. After a swap it ends at the group's new member.
    cdef Vector nodes, edges
    # The rest is its own.
    cdef Search near_search, far_search
    cdef Vector lists
    cdef Part near, far
    cdef uint64_t freed
    cdef Py_ssize_t fringes[2]  # How many arcs the near and the far search have yet to expand.
    cdef bint far_started
    cdef double least_arc, best
    cdef uint32_t near_end, far_end, bridge

    cdef int find(self, LoosePath path, Vector halves, bint swap, double bound) except -1 nogil


cdef inline double to_beat(Subtree tree, double cost, double epsilon) noexcept nogil:
    """A replacement for a path of `cost` must cost less than this."""
    return min(below(cost, tree.graph.integral), nextafter(cost / (1 + epsilon), INFINITY))
