cimport cython
from libc.stdint cimport uint32_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.ragged cimport Ragged
from wgsdb.storage.graph.view cimport Graph


cdef struct Hop:
    double distance
    uint32_t hub  # Its rank. A label is sorted by this.
    uint32_t edge  # The first edge on the way between the node and the hub; NONE at the hub.


@cython.final
cdef class Labels:
    cdef Graph graph
    # Lists of `Hop`: from a node to its hubs, and from hubs to it. The same, if undirected.
    cdef Ragged outgoing, incoming
    # A distance up to this is exact. A greater one, or infinity, only says "farther than this".
    cdef readonly double max_distance

    cdef double between(self, uint32_t a, uint32_t b, uint32_t* hub) except -1 nogil
    cdef int walk(
        self, Ragged lists, uint32_t node, uint32_t hub, Vector nodes, Vector edges
    ) except -1 nogil
