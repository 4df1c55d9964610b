cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.paths.hubs.labels cimport Hop
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph


cdef struct Hops:
    Hop* hops
    uint32_t size
    uint32_t capacity


@cython.final
cdef class Labelling:
    cdef Graph graph
    cdef Search search
    cdef double limit
    cdef readonly uint32_t ranked
    cdef readonly uint64_t entries
    # A `Hops` per node, then for a directed graph a second set: the hubs that lead to it.
    cdef Vector lists
    cdef Vector is_hub, to_hub
    # The nodes that the last search did not prune, nearest first.
    cdef Vector reached

    cdef Hops* side(self, bint incoming) noexcept nogil
    cdef int explore(self, uint32_t root, bint backward) except -1 nogil
    cdef int add_hub(self, uint32_t root) except -1 nogil
