cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from wgsdb.query.core.memory_graph cimport MemoryEdge, MemoryGraph
from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.vector cimport Vector

# The bits of a node's role.
cdef enum:
    TERMINAL = 1
    GROUP = 2  # A terminal that stands for a group, and has an edge to each member.
    ROOT = 4  # The terminal that comes first.
    TIP = 8  # A neighbour of the root that must lead on to a terminal.


@cython.final
cdef class RandomStream:
    cdef uint64_t state


cdef class Instance(MemoryGraph):
    cdef readonly RandomStream random
    cdef readonly uint32_t terminal_count
    # What every tree costs on top of its edges and nodes, and what an edge to a group costs.
    cdef readonly double offset, big_m
    # The sum of the terms that cancel in a tree's cost, and so add to its rounding.
    cdef readonly double scale
    cdef readonly bint integral
    cdef uint8_t* roles
    cdef uint32_t* terminals
    cdef Vector role_store, terminal_store
    # An edge stands for the parent's edge `heads[edge]` and those that follow it in `chain`.
    # `fixed` are the parent's edges that every tree has; `names`, its number for each node.
    cdef readonly Instance parent
    cdef Vector heads, chain, fixed, names

    cdef int add_node(self, uint32_t name, double cost, uint8_t role) except -1 nogil
    cdef int add_edge(self, MemoryEdge ends, uint32_t head) except -1 nogil
    cdef Instance adopt(self, Instance child)


@cython.final
cdef class Solution:
    cdef readonly Instance instance
    cdef readonly double cost
    cdef Vector edges


cdef inline double draw(RandomStream stream) noexcept nogil:
    """The next of a fixed sequence of random numbers in [0, 1)."""
    stream.state += 0x9E3779B97F4A7C15ULL
    return (mix(stream.state) >> 11) / 9007199254740992.0
