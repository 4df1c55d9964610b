"""The one graph in memory, for a small part of the stored one that is searched many times.

Nodes and edges are numbered from 0 as they are pushed. `seal` then sorts the arcs by node.

Cost: O(n + m) to seal; 12 bytes a node, and 16 for each edge and each arc.
Invariant: the pointers are valid from `seal` until the next change.
"""

from wgsdb.query.core.budget cimport spend
from wgsdb.storage.containers.vector cimport doubles, push, u32s


cdef class MemoryGraph:
    """Work on it is charged to `budget`."""

    def __cinit__(self, Budget budget, bint directed=False):
        self.budget, self.directed = budget, directed
        self.node_store, self.edge_store = Vector(8), Vector(sizeof(MemoryEdge))
        self.first_store, self.arc_store = Vector(4), Vector(sizeof(MemoryArc))

    cdef void clear(self) noexcept nogil:
        self.node_store.size = self.edge_store.size = self.node_count = self.edge_count = 0

    cdef int push_node(self, double cost) except -1 nogil:
        (<double*>push(self.node_store))[0] = cost
        self.node_count += 1
        return 0

    cdef int push_edge(self, MemoryEdge edge) except -1 nogil:
        (<MemoryEdge*>push(self.edge_store))[0] = edge
        self.edge_count += 1
        return 0

    cdef int seal(self) except -1 nogil:
        cdef uint32_t node, i
        cdef MemoryEdge edge
        cdef Py_ssize_t arcs = (1 if self.directed else 2) * <Py_ssize_t>self.edge_count
        spend(self.budget, self.node_count + arcs)
        self.first_store.size = 0
        self.first_store.resize(self.node_count + 2)
        self.arc_store.resize(arcs)
        self.node_costs, self.edges = doubles(self.node_store), <MemoryEdge*>self.edge_store.data
        self.first, self.arcs = u32s(self.first_store), <MemoryArc*>self.arc_store.data
        cdef uint32_t* next = self.first + 1
        for i in range(self.edge_count):
            next[self.edges[i].a + 1] += 1
            next[self.edges[i].b + 1] += not self.directed
        for node in range(self.node_count):
            next[node + 1] += next[node]
        for i in range(self.edge_count):
            edge = self.edges[i]
            self.arcs[next[edge.a]] = MemoryArc(edge.cost + self.node_costs[edge.b], edge.b, i)
            next[edge.a] += 1
            if not self.directed:
                self.arcs[next[edge.b]] = MemoryArc(edge.cost + self.node_costs[edge.a], edge.a, i)
                next[edge.b] += 1
        return 0

    cdef Vector copy_arcs(self):
        """The arcs, to be given other weights."""
        cdef Vector copy = Vector(sizeof(MemoryArc))
        copy.extend(self.arcs, self.arc_store.size)
        return copy

    cdef MemoryGraph backward(self):
        """The graph with every edge turned round. It is made once, so change neither."""
        if not self.directed:
            return self
        if self.turned is not None:
            return self.turned
        cdef MemoryGraph turned = MemoryGraph(self.budget, True)
        cdef uint32_t i
        with nogil:
            for i in range(self.node_count):
                turned.push_node(self.node_costs[i])
            for i in range(self.edge_count):
                turned.push_edge(MemoryEdge(self.edges[i].b, self.edges[i].a, self.edges[i].cost))
            turned.seal()
        self.turned = turned
        return turned
