"""Deriving a smaller instance: dropping edges, contracting them, and splicing pairs of them.

Cost: O(n + m) of the parent.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from wgsdb.query.trees.solver.instance cimport GROUP, TERMINAL, spend
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.containers.union_find cimport find_root, make_sets
from wgsdb.storage.containers.vector cimport push_u32, u32s


@cython.final
cdef class Draft:
    """A copy of `parent` to edit, which starts with all of its edges alive or with none."""

    def __cinit__(self, Instance parent, bint alive):
        cdef uint32_t nodes = parent.node_count, edges = parent.edge_count
        self.parent, self.offset, self.stores = parent, parent.offset, []
        self.wires = <Wire*>self.array(sizeof(Wire), edges)
        self.alive, self.roles = <uint8_t*>self.array(1, edges), <uint8_t*>self.array(1, nodes)
        self.sets, self.tails = <uint32_t*>self.array(4, nodes), <uint32_t*>self.array(4, edges)
        self.fixed, self.chain = Vector(4), Vector(4, edges + 1)
        if edges:
            memcpy(self.wires, parent.wires, edges * sizeof(Wire))
        memcpy(self.roles, parent.roles, nodes)
        memset(self.alive, alive, edges)
        memset(self.chain.data, 0xFF, 4 * <size_t>edges)
        make_sets(self.sets, nodes)
        make_sets(self.tails, edges)

    cdef void* array(self, Py_ssize_t itemsize, Py_ssize_t count) except NULL:
        """Zeros that last as long as the draft."""
        cdef Vector store = Vector(itemsize, count + 1)
        self.stores.append(store)
        return store.data

    cpdef keep(self, Solution tree):
        cdef Py_ssize_t i
        for i in range(tree.edges.size):
            self.alive[u32s(tree.edges)[i]] = True

    cdef int contract(self, uint32_t edge) except -1 nogil:
        """Put an edge in every tree. Its ends become one terminal."""
        cdef uint32_t a = find_root(self.sets, self.wires[edge].a)
        cdef uint32_t b = find_root(self.sets, self.wires[edge].b)
        self.alive[edge] = False
        if a == b:
            return 0
        self.offset += self.wires[edge].cost
        self.offset += 0 if self.roles[a] & TERMINAL else self.parent.own[a]
        self.offset += 0 if self.roles[b] & TERMINAL else self.parent.own[b]
        self.sets[a] = b
        self.roles[b] = (self.roles[a] | self.roles[b] | TERMINAL) & ~GROUP
        self.roles[a] = 0
        while edge != NONE:
            push_u32(self.fixed, edge)
            edge = u32s(self.chain)[edge]
        return 0

    cdef void splice(self, uint32_t edge, uint32_t other, uint32_t node) noexcept nogil:
        """Make `edge` run on through `node` and along `other`, which it replaces."""
        cdef Wire* wire = &self.wires[edge]
        cdef Wire rest = self.wires[other]
        cdef uint32_t near = wire.b if find_root(self.sets, wire.a) == node else wire.a
        cdef uint32_t far = rest.b if find_root(self.sets, rest.a) == node else rest.a
        wire[0] = Wire(near, far, wire.cost + self.parent.own[node] + rest.cost)
        u32s(self.chain)[self.tails[edge]] = other
        self.tails[edge] = self.tails[other]
        self.alive[other] = False

    cpdef Instance finish(self, bint simple=True):
        """The instance. If `simple`, it has only the cheapest of parallel edges."""
        cdef Instance child = self.parent.blank()
        cdef IntMap pairs = IntMap()
        cdef uint32_t* places = <uint32_t*>self.array(4, self.parent.node_count)
        child.offset, child.fixed, child.chain = self.offset, self.fixed, self.chain
        with nogil:
            spend(child.effort, self.parent.node_count + self.parent.edge_count)
            copy_nodes(self, child, places)
            copy_edges(self, child, places, pairs, simple)
            child.seal()
        return child


cdef int copy_nodes(Draft draft, Instance child, uint32_t* places) except -1 nogil:
    """Number the terminals and the nodes that still have an edge, in their old order."""
    cdef uint32_t node, edge
    cdef Wire* wire
    for edge in range(draft.parent.edge_count):
        if draft.alive[edge]:
            wire = &draft.wires[edge]
            wire.a, wire.b = find_root(draft.sets, wire.a), find_root(draft.sets, wire.b)
            places[wire.a] = places[wire.b] = True
    for node in range(draft.parent.node_count):
        if draft.roles[node] & TERMINAL:
            places[node] = child.node_count
            child.add_node(node, 0, draft.roles[node])
        elif places[node]:
            places[node] = child.node_count
            child.add_node(node, draft.parent.own[node], draft.roles[node])
    return 0


cdef int copy_edges(
    Draft draft, Instance child, uint32_t* places, IntMap pairs, bint simple
) except -1 nogil:
    cdef uint32_t edge
    cdef uint32_t* twin
    cdef Wire wire
    for edge in range(draft.parent.edge_count):
        wire = draft.wires[edge]
        if not draft.alive[edge] or wire.a == wire.b:
            continue
        wire.a, wire.b = places[wire.a], places[wire.b]
        if simple:
            twin = map_entry(pairs, <uint64_t>min(wire.a, wire.b) << 32 | max(wire.a, wire.b))
            if twin[0] != NONE:
                if wire.cost < (<Wire*>child.wire_store.data)[twin[0]].cost:
                    (<Wire*>child.wire_store.data)[twin[0]] = wire
                    u32s(child.heads)[twin[0]] = edge
                continue
            twin[0] = child.edge_count
        child.add_edge(wire, edge)
    return 0
