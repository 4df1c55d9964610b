"""A Steiner problem in memory: nodes and edges with costs, some of the nodes terminals.

The first instance of a query is the region that it has read. Others derive from it by dropping
and contracting edges, and know how to take a tree back to their parent. A group is a terminal of
its own, whose edges to the members cost more than any tree of interest, so it ends up a leaf.

Invariant: a terminal's node cost is 0, having been moved to `offset`. So a tree costs the same
in an instance as in its parent.
"""

cimport cython
from libc.math cimport INFINITY, floor

from wgsdb.query.core.tolerance cimport above, next_below, slack
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push, push_u32, u32_list, u32s

# Sums of whole numbers below this are exact.
EXACT = 2.0**52


@cython.final
cdef class RandomStream:
    def next(self):
        return draw(self)


cdef class Instance(MemoryGraph):
    """Filled with `add_node` and `add_edge`, then sealed and never changed."""

    def __cinit__(self):
        self.big_m = INFINITY
        self.role_store, self.terminal_store = Vector(1), Vector(4)
        self.heads, self.names, self.fixed = Vector(4), Vector(4), Vector(4)

    def below(self, double cost):
        """The most that a tree can cost and be cheaper than `cost`."""
        return next_below(cost, self.integral)

    def above(self, double cost):
        """The most that a tree can seem to cost, after rounding, if it costs `cost`."""
        return above(cost, self.integral)

    def surely(self, double bound):
        """A lower bound, less what rounding may have added to it."""
        return bound - slack(bound + self.scale, self.integral)

    def node_names(self):
        return u32_list(self.names)

    def edge_names(self):
        """The first of the parent's edges that each edge stands for."""
        return u32_list(self.heads)

    def perturbed(self, double strength):
        """A twin whose edges' costs are off by up to `strength` of themselves, `big_m` apart."""
        cdef Instance twin = self.adopt(Instance(self.budget))
        cdef Vector store = Vector(8, self.node_count)
        cdef double* noise = doubles(store)
        cdef bint by_node = draw(self.random) < 0.5
        cdef uint32_t node, edge
        cdef double share, fixed = 0
        cdef MemoryEdge ends
        twin.integral = False
        with nogil:
            for node in range(self.node_count):
                noise[node] = draw(self.random)
                twin.add_node(node, self.node_costs[node], self.roles[node])
            for edge in range(self.edge_count):
                ends = self.edges[edge]
                share = noise[ends.a] + noise[ends.b] if by_node else 2 * draw(self.random)
                if self.big_m != INFINITY:
                    fixed = floor(ends.cost / self.big_m) * self.big_m
                ends.cost += max(ends.cost - fixed, 0) * strength * (share - 1)
                twin.add_edge(ends, edge)
            twin.seal()
        return twin

    cdef Instance adopt(self, Instance child):
        """Make this the parent of an empty instance, and return that."""
        child.parent, child.offset, child.big_m = self, self.offset, self.big_m
        child.scale, child.integral, child.random = self.scale, self.integral, self.random
        return child

    cdef int add_node(self, uint32_t name, double cost, uint8_t role) except -1 nogil:
        if role & TERMINAL:
            self.offset += cost
            cost = 0
            push_u32(self.terminal_store, self.node_count)
            self.terminals = u32s(self.terminal_store)
            if role & ROOT:
                self.terminals[self.terminal_count] = self.terminals[0]
                self.terminals[0] = self.node_count
            self.terminal_count += 1
        (<uint8_t*>push(self.role_store))[0] = role
        self.roles = <uint8_t*>self.role_store.data
        push_u32(self.names, name)
        return self.push_node(cost)

    cdef int add_edge(self, MemoryEdge ends, uint32_t head) except -1 nogil:
        push_u32(self.heads, head)
        return self.push_edge(ends)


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
