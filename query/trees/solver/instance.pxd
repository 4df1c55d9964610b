cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.adjacency cimport Arc

# The bits of a node's role.
cdef enum:
    TERMINAL = 1
    GROUP = 2  # A terminal that stands for a group, and has an edge to each member.
    ROOT = 4  # The terminal that comes first.
    TIP = 8  # A neighbour of the root that must lead on to a terminal.


cdef struct Wire:
    uint32_t a
    uint32_t b
    double cost


@cython.final
cdef class Effort:
    cdef Reader reader
    cdef readonly int64_t done
    cdef public int64_t limit
    cdef uint64_t draws

    cdef int give_up(self) except -1 nogil


@cython.final
cdef class Instance:
    cdef readonly Effort effort
    cdef readonly uint32_t node_count, edge_count, terminal_count
    # What every tree costs on top of its edges and nodes, and what an edge to a group costs.
    cdef readonly double offset, toll
    cdef readonly bint integral
    cdef double* own
    cdef uint8_t* roles
    cdef Wire* wires
    cdef uint32_t* terminals
    # A node's arcs lie from first[node] to first[node + 1]. An arc weighs its edge and its head.
    cdef uint32_t* first
    cdef Arc* arcs
    cdef Vector own_store, role_store, wire_store, terminal_store, first_store, arc_store
    # An edge stands for the parent's edge `heads[edge]` and those that follow it in `chain`.
    # `fixed` are the parent's edges that every tree has; `names`, its number for each node.
    cdef readonly Instance parent
    cdef Vector heads, chain, fixed, names

    cdef int add_node(self, uint32_t name, double own, uint8_t role) except -1 nogil
    cdef int add_edge(self, Wire wire, uint32_t head) except -1 nogil
    cdef int seal(self) except -1 nogil
    cdef Instance blank(self)
    cdef Vector copy_arcs(self)


@cython.final
cdef class Solution:
    cdef readonly Instance instance
    cdef readonly double cost
    cdef Vector edges


cdef inline int spend(Effort effort, int64_t steps) except -1 nogil:
    """Note work done. Raises `Exhausted` past the limit, and as `tick` does."""
    effort.done += steps
    if effort.done > effort.limit:
        effort.give_up()
    return tick(effort.reader, steps)


cdef inline double draw(Effort effort) noexcept nogil:
    """The next of a fixed sequence of random numbers in [0, 1)."""
    effort.draws += 0x9E3779B97F4A7C15ULL
    return (mix(effort.draws) >> 11) / 9007199254740992.0


cdef inline uint32_t across(Instance instance, uint32_t edge, uint32_t node) noexcept nogil:
    return instance.wires[edge].a ^ instance.wires[edge].b ^ node


cdef inline uint32_t degree(Instance instance, uint32_t node) noexcept nogil:
    return instance.first[node + 1] - instance.first[node]
