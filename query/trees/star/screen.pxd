cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.trees.subtree cimport Subtree
from wgsdb.storage.containers.vector cimport Vector


cdef struct Shortcut:
    # A path between two vertices, off the tree.
    double cost
    uint32_t a
    uint32_t b


cdef struct Rooted:
    # A vertex's descendants have the `size` ranks from its own on.
    uint32_t rank
    uint32_t size
    uint32_t up  # The half-edge to its parent, or NONE at the root.
    # The fixed ends of the loose path that `up` is on. The rest is kept at the lower one.
    uint32_t lower
    uint32_t upper
    uint32_t region  # The first of the nodes that are nearest to the inside of the path.
    double cost
    Shortcut best  # Its cheapest replacement, unless that costs `cost`.


@cython.final
cdef class Screen:
    cdef Subtree tree
    cdef Rooted* at  # By vertex.
    cdef Vector order  # The vertices, parents first.
    cdef Vector store, shortcuts, sorting, parents, regions
    cdef Search nearest, repair

    cdef int run(self) except -1 nogil
