"""Vertex insertion: add a node to the tree if the spanning tree then costs less.

After Uchoa and Werneck, "Fast Local Search for the Steiner Problem in Graphs". The node's edges
are tried one by one, each in place of the dearest edge of the cycle that it closes. The tree is
kept as parent pointers, and what does not gain is undone.

Cost: the total length of those cycles.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryArc, degree
from wgsdb.query.core.tolerance cimport below
from wgsdb.query.trees.solver.instance cimport Instance
from wgsdb.query.trees.solver.local_search.rooted cimport RootedTree, enlist
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, u32s


cdef struct ParentEdge:
    double cost
    uint32_t parent
    uint32_t node


@cython.final
cdef class VertexInsertion:
    cdef RootedTree tree
    cdef Instance instance
    cdef ParentEdge* up
    cdef uint64_t* visits
    cdef uint64_t visit
    cdef Vector up_store, visit_store, undo, near

    def __cinit__(self, RootedTree tree):
        self.tree, self.instance = tree, tree.instance
        self.up_store = Vector(sizeof(ParentEdge), self.instance.node_count)
        self.visit_store = Vector(8, self.instance.node_count)
        self.up, self.visits = <ParentEdge*>self.up_store.data, <uint64_t*>self.visit_store.data
        self.undo, self.near = Vector(sizeof(ParentEdge)), Vector(sizeof(ParentEdge))

    def sweep(self):
        """Try every node once, and span the result."""
        cdef Py_ssize_t before = self.tree.nodes.size
        cdef uint32_t node
        cdef double dearest
        with nogil:
            dearest = self.hang()
            for node in range(self.instance.node_count):
                if not self.tree.inside[node] and self.gains(node, dearest):
                    enlist(self.tree, node)
            if self.tree.nodes.size > before:
                self.tree.span()

    cdef double hang(self) noexcept nogil:
        """Copy the tree into `up`. Returns the cost of its dearest edge."""
        cdef uint32_t node = u32s(self.tree.nodes)[0]
        cdef Py_ssize_t i
        cdef double cost, dearest = 0
        self.up[node] = ParentEdge(0, NONE, node)
        for i in range(1, self.tree.nodes.size):
            node = u32s(self.tree.nodes)[i]
            cost = self.instance.edges[self.tree.at[node].edge].cost
            self.up[node] = ParentEdge(cost, self.tree.at[node].parent, node)
            dearest = max(dearest, cost)
        return dearest

    cdef int gains(self, uint32_t node, double dearest) except -1 nogil:
        """Insert `node` if that lowers the cost. Two neighbours are a case for an exchange."""
        cdef Py_ssize_t i, lightest = 0
        cdef uint32_t at
        cdef MemoryArc* arc
        self.near.size = self.undo.size = 0
        spend(self.instance.budget, degree(self.instance, node))
        for at in range(self.instance.first[node], self.instance.first[node + 1]):
            arc = &self.instance.arcs[at]
            if self.tree.inside[arc.node] and self.instance.edges[arc.edge].cost <= dearest:
                (<ParentEdge*>push(self.near))[0] = ParentEdge(
                    self.instance.edges[arc.edge].cost, arc.node, node
                )
        if self.near.size < 3:
            return 0
        cdef ParentEdge* near = <ParentEdge*>self.near.data
        for i in range(self.near.size):
            if near[i].cost < near[lightest].cost:
                lightest = i
        self.up[node] = near[lightest]
        cdef double saved = 0, paid = self.instance.node_costs[node] + near[lightest].cost
        for i in range(self.near.size):
            if i != lightest:
                saved += self.swap_in(near[i])
        if below(saved, self.instance.integral) > paid:
            return 1
        for i in reversed(range(self.undo.size)):
            self.up[(<ParentEdge*>self.undo.data)[i].node] = (<ParentEdge*>self.undo.data)[i]
        return 0

    cdef double swap_in(self, ParentEdge edge) except -1 nogil:
        """Put `edge` in place of a dearer one on its cycle. Returns what that saves."""
        cdef uint32_t top = self.meeting(edge.node, edge.parent), node, cut = NONE
        cdef double dearest = edge.cost
        cdef ParentEdge link = edge, old
        cdef int side
        for side in range(2):
            node = edge.parent if side else edge.node
            while node != top:
                if self.up[node].cost > dearest:
                    dearest, cut = self.up[node].cost, node
                    link = ParentEdge(edge.cost, edge.node, edge.parent) if side else edge
                node = self.up[node].parent
        while cut != NONE:  # Turn round the pointers from the new edge up to the cut.
            old = self.up[link.node]
            (<ParentEdge*>push(self.undo))[0] = old
            self.up[link.node] = link
            if link.node == cut:
                break
            link = ParentEdge(old.cost, old.node, old.parent)
        return dearest - edge.cost

    cdef uint32_t meeting(self, uint32_t a, uint32_t b) except? 0 nogil:
        """The lowest common ancestor, found by climbing from each node in turn."""
        cdef Py_ssize_t steps = 0
        self.visit += 1
        while a == NONE or self.visits[a] != self.visit:
            if a != NONE:
                self.visits[a] = self.visit
                a = self.up[a].parent
            a, b = b, a
            steps += 1
        spend(self.instance.budget, steps)
        return a
