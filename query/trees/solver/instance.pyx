"""A Steiner problem in memory: nodes and edges with costs, some of the nodes terminals.

The first instance of a query is the region that it has read. Others derive from it by dropping
and contracting edges, and know how to take a tree back to their parent. A group is a terminal of
its own, whose edges to the members cost more than any tree of interest, so it ends up a leaf.

Invariant: a terminal's own cost is 0, having been moved to `offset`. So a tree costs the same
in an instance as in its parent.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport INT64_MAX

from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push, push_u32, u32_list, u32s

# Floats that differ by less than this share count as equal.
cdef double ROUNDING = 1e-11


class Exhausted(Exception):
    """The work allowed for a step is used up."""


@cython.final
cdef class Effort:
    """Counts a query's work in steps, so that where it stops does not depend on the clock."""

    def __cinit__(self, Reader reader):
        self.reader = reader
        self.limit = INT64_MAX

    def allowing(self, double steps):
        """A context in which `Exhausted` is raised after `steps` more, or at an outer limit."""
        return Allowance(self, <int64_t>min(self.done + steps, 2.0**62))

    def random(self):
        return draw(self)

    cdef int give_up(self) except -1 nogil:
        with gil:
            raise Exhausted


@cython.final
cdef class Allowance:
    """Swallows `Exhausted`, unless the outer limit has been passed too."""

    cdef Effort effort
    cdef int64_t inner, outer

    def __cinit__(self, Effort effort, int64_t limit):
        self.effort, self.inner, self.outer = effort, min(limit, effort.limit), effort.limit

    def __enter__(self):
        self.effort.limit = self.inner

    def __exit__(self, kind, error, trace):
        self.effort.limit = self.outer
        return kind is Exhausted and self.effort.done <= self.outer


@cython.final
cdef class Instance:
    """Filled with `add_node` and `add_edge`, then sealed and never changed."""

    def __cinit__(self, Effort effort):
        self.effort = effort
        self.toll = INFINITY
        self.own_store, self.role_store = Vector(8), Vector(1)
        self.wire_store, self.arc_store = Vector(sizeof(Wire)), Vector(sizeof(Arc))
        self.terminal_store, self.first_store = Vector(4), Vector(4)
        self.heads, self.names, self.fixed = Vector(4), Vector(4), Vector(4)

    def below(self, double cost):
        """The most that a tree can cost and be cheaper than `cost`."""
        return cost - 1 if self.integral else cost * (1 - ROUNDING) - 1e-300

    def above(self, double cost):
        """The most that a tree can seem to cost, after rounding, if it costs `cost`."""
        return cost if self.integral else cost * (1 + ROUNDING)

    def surely(self, double bound):
        """A lower bound, less what rounding may have added to it."""
        return bound if self.integral else bound * (1 - ROUNDING)

    def node_names(self):
        return u32_list(self.names)

    def edge_names(self):
        """The first of the parent's edges that each edge stands for."""
        return u32_list(self.heads)

    def perturbed(self, double strength):
        """A twin whose edges' costs are off by up to `strength` of themselves, tolls apart."""
        cdef Instance twin = self.blank()
        cdef Vector store = Vector(8, self.node_count)
        cdef double* noise = doubles(store)
        cdef bint by_node = draw(self.effort) < 0.5
        cdef uint32_t node, edge
        cdef double share, tolls = 0
        cdef Wire wire
        twin.integral = False
        with nogil:
            for node in range(self.node_count):
                noise[node] = draw(self.effort)
                twin.add_node(node, self.own[node], self.roles[node])
            for edge in range(self.edge_count):
                wire = self.wires[edge]
                share = noise[wire.a] + noise[wire.b] if by_node else 2 * draw(self.effort)
                if self.toll != INFINITY:
                    tolls = floor(wire.cost / self.toll) * self.toll
                wire.cost += max(wire.cost - tolls, 0) * strength * (share - 1)
                twin.add_edge(wire, edge)
            twin.seal()
        return twin

    cdef Instance blank(self):
        """An empty instance with this one as its parent."""
        cdef Instance child = Instance(self.effort)
        child.parent, child.offset, child.toll = self, self.offset, self.toll
        child.integral = self.integral
        return child

    cdef Vector copy_arcs(self):
        cdef Vector copy = Vector(sizeof(Arc))
        copy.extend(self.arcs, self.arc_store.size)
        return copy

    cdef int add_node(self, uint32_t name, double own, uint8_t role) except -1 nogil:
        cdef uint32_t* terminals
        if role & TERMINAL:
            self.offset += own
            own = 0
            push_u32(self.terminal_store, self.node_count)
            if role & ROOT:
                terminals = u32s(self.terminal_store)
                terminals[self.terminal_count], terminals[0] = terminals[0], self.node_count
            self.terminal_count += 1
        (<double*>push(self.own_store))[0] = own
        (<uint8_t*>push(self.role_store))[0] = role
        self.node_count += 1
        return push_u32(self.names, name)

    cdef int add_edge(self, Wire wire, uint32_t head) except -1 nogil:
        (<Wire*>push(self.wire_store))[0] = wire
        self.edge_count += 1
        return push_u32(self.heads, head)

    cdef int seal(self) except -1 nogil:
        """Sort the edges into each node's arcs."""
        cdef uint32_t node, edge
        cdef Wire wire
        spend(self.effort, self.node_count + 2 * self.edge_count)
        self.first_store.resize(self.node_count + 2)
        self.arc_store.resize(2 * <Py_ssize_t>self.edge_count)
        self.own, self.roles = doubles(self.own_store), <uint8_t*>self.role_store.data
        self.wires, self.arcs = <Wire*>self.wire_store.data, <Arc*>self.arc_store.data
        self.terminals, self.first = u32s(self.terminal_store), u32s(self.first_store)
        cdef uint32_t* ends = self.first + 1
        for edge in range(self.edge_count):
            ends[self.wires[edge].a + 1] += 1
            ends[self.wires[edge].b + 1] += 1
        for node in range(self.node_count):
            ends[node + 1] += ends[node]
        for edge in range(self.edge_count):
            wire = self.wires[edge]
            self.arcs[ends[wire.a]] = Arc(wire.cost + self.own[wire.b], wire.b, edge)
            self.arcs[ends[wire.b]] = Arc(wire.cost + self.own[wire.a], wire.a, edge)
            ends[wire.a] += 1
            ends[wire.b] += 1
        return 0


@cython.final
cdef class Solution:
    """The edges of a tree of `instance` that holds its terminals."""

    def __cinit__(self, Instance instance, double cost):
        self.instance, self.cost = instance, cost
        self.edges = Vector(4)

    def __len__(self):
        return self.edges.size

    def __bool__(self):
        return True

    def edge_list(self):
        return u32_list(self.edges)

    def lifted(self, Instance ancestor=None):
        """The same tree in an instance that its own derives from; by default, the first."""
        cdef Solution tree = self
        while tree.instance is not ancestor and tree.instance.parent is not None:
            tree = tree.in_parent()
        return tree

    def in_parent(self):
        cdef Instance instance = self.instance
        cdef Solution tree = Solution(instance.parent, self.cost)
        cdef Py_ssize_t i
        cdef uint32_t edge
        tree.edges.extend(instance.fixed.data, instance.fixed.size)
        for i in range(self.edges.size):
            edge = u32s(instance.heads)[u32s(self.edges)[i]]
            while edge != NONE:
                push_u32(tree.edges, edge)
                edge = NONE if instance.chain is None else u32s(instance.chain)[edge]
        return tree
