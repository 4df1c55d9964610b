"""Vertex insertion: add a node to the tree if the spanning tree then costs less.

After Uchoa and Werneck, "Fast Local Search for the Steiner Problem in Graphs". The node's edges
are tried one by one, each in place of the dearest edge of the cycle that it closes. The tree is
kept as parent pointers, and what does not gain is undone.

Cost: the total length of those cycles.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.trees.solver.instance cimport Instance, degree, spend
from wgsdb.query.trees.solver.local_search.rooted cimport Rooted, enlist
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, u32s
from wgsdb.storage.graph.adjacency cimport Arc


cdef struct Hook:
    double cost
    uint32_t parent
    uint32_t node


@cython.final
cdef class Insertion:
    cdef Rooted tree
    cdef Instance instance
    cdef Hook* hooks
    cdef uint64_t* visits
    cdef uint64_t visit
    cdef Vector hook_store, visit_store, undo, near

    def __cinit__(self, Rooted tree):
        self.tree, self.instance = tree, tree.instance
        self.hook_store = Vector(sizeof(Hook), self.instance.node_count)
        self.visit_store = Vector(8, self.instance.node_count)
        self.hooks, self.visits = <Hook*>self.hook_store.data, <uint64_t*>self.visit_store.data
        self.undo, self.near = Vector(sizeof(Hook)), Vector(sizeof(Hook))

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
        """Copy the tree into `hooks`. Returns the cost of its dearest edge."""
        cdef uint32_t node = u32s(self.tree.nodes)[0]
        cdef Py_ssize_t i
        cdef double cost, dearest = 0
        self.hooks[node] = Hook(0, NONE, node)
        for i in range(1, self.tree.nodes.size):
            node = u32s(self.tree.nodes)[i]
            cost = self.instance.wires[self.tree.joints[node].edge].cost
            self.hooks[node] = Hook(cost, self.tree.joints[node].parent, node)
            dearest = max(dearest, cost)
        return dearest

    cdef int gains(self, uint32_t node, double dearest) except -1 nogil:
        """Hook `node` in if that lowers the cost. Two neighbours are a case for an exchange."""
        cdef Py_ssize_t i, lightest = 0
        cdef uint32_t at
        cdef Arc* arc
        self.near.size = self.undo.size = 0
        spend(self.instance.effort, degree(self.instance, node))
        for at in range(self.instance.first[node], self.instance.first[node + 1]):
            arc = &self.instance.arcs[at]
            if self.tree.inside[arc.node] and arc.weight - self.instance.own[arc.node] <= dearest:
                (<Hook*>push(self.near))[0] = Hook(
                    self.instance.wires[arc.edge].cost, arc.node, node
                )
        if self.near.size < 3:
            return 0
        cdef Hook* near = <Hook*>self.near.data
        for i in range(self.near.size):
            if near[i].cost < near[lightest].cost:
                lightest = i
        self.hooks[node] = near[lightest]
        cdef double saved = 0, paid = self.instance.own[node] + near[lightest].cost
        for i in range(self.near.size):
            if i != lightest:
                saved += self.swap_in(near[i])
        if saved * (1 - 1e-12) > paid:
            return 1
        for i in reversed(range(self.undo.size)):
            self.hooks[(<Hook*>self.undo.data)[i].node] = (<Hook*>self.undo.data)[i]
        return 0

    cdef double swap_in(self, Hook edge) except -1 nogil:
        """Put `edge` in place of a dearer one on its cycle. Returns what that saves."""
        cdef uint32_t top = self.meeting(edge.node, edge.parent), node, cut = NONE
        cdef double dearest = edge.cost
        cdef Hook hook = edge, old
        cdef int side
        for side in range(2):
            node = edge.parent if side else edge.node
            while node != top:
                if self.hooks[node].cost > dearest:
                    dearest, cut = self.hooks[node].cost, node
                    hook = Hook(edge.cost, edge.node, edge.parent) if side else edge
                node = self.hooks[node].parent
        while cut != NONE:  # Turn round the pointers from the new edge up to the cut.
            old = self.hooks[hook.node]
            (<Hook*>push(self.undo))[0] = old
            self.hooks[hook.node] = hook
            if hook.node == cut:
                break
            hook = Hook(old.cost, old.node, old.parent)
        return dearest - edge.cost

    cdef uint32_t meeting(self, uint32_t a, uint32_t b) except? 0 nogil:
        """The lowest common ancestor, found by climbing from each node in turn."""
        cdef Py_ssize_t steps = 0
        self.visit += 1
        while a == NONE or self.visits[a] != self.visit:
            if a != NONE:
                self.visits[a] = self.visit
                a = self.hooks[a].parent
            a, b = b, a
            steps += 1
        spend(self.instance.effort, steps)
        return a
