"""Algorithms 1, 2 and 4 of Kasneci et al., "STAR: Steiner-Tree Approximation in Relationship
Graphs", as printed. `improve` and `reconnect` are the quicker form of the first two.

Cost: O(t) searches for each replacement, for t terminals; each lists the whole tree.
Invariant: a replacement lowers the tree's weight by more than rounding, so `improve` ends.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap, heap_pop, heap_push
from wgsdb.query.core.search cimport Search, relax, settle
from wgsdb.query.core.workspace cimport Link, is_marked
from wgsdb.query.trees.star.reconnect cimport to_beat
from wgsdb.query.trees.subtree cimport LoosePath, Subtree, is_fixed, vertex_of
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.vector cimport Vector, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, edge_cost, next_arc, node_cost, open_arcs


@cython.final
cdef class PrintedStar:
    """Works on whatever tree `tree` holds."""

    cdef Subtree tree
    cdef Search first, second
    cdef Heap queue
    cdef LoosePath path
    cdef Vector halves, stack, nodes, edges
    # The visit numbers of the two subtrees' vertices, and the lengths of their queues.
    cdef uint64_t parts[2]
    cdef Py_ssize_t fringes[2]
    # Whether the tree's weights are relaxed; and if so the edges of the paths replaced since.
    cdef bint relaxed
    cdef IntMap replaced

    def __cinit__(self, Subtree tree):
        self.tree, self.first, self.second = tree, Search(tree.graph), Search(tree.graph)
        self.halves, self.stack, self.nodes, self.edges = Vector(4), Vector(4), Vector(4), Vector(4)
        self.queue, self.replaced = Heap(), IntMap()

    def improve(self, double epsilon):
        """Algorithm 1, improveTree; after `relax`, improveTree'."""
        cdef Py_ssize_t i
        with nogil:
            self.list_loose_paths()
            while self.queue.size:
                self.tree.loose_path(heap_pop(self.queue), &self.path, self.halves)
                if self.find_shortest_path(to_beat(self.tree, self.path.cost, epsilon)):
                    for i in range(self.halves.size if self.relaxed else 0):
                        map_entry(self.replaced, self.tree.halves[u32s(self.halves)[i]].edge)[0] = 1
                    self.tree.cut_out(self.halves)
                    self.tree.add_path(self.nodes, self.edges)
                    self.list_loose_paths()

    def relax(self, by):
        """Algorithm 4: add `by`, or their mean weight, to each loose path, shared among its edges.

        Loading the tree anew gives it its true weights again.
        """
        cdef uint32_t half
        cdef Py_ssize_t i
        self.relaxed = True
        self.replaced.clear()
        self.list_loose_paths()
        if by is None:
            by = self.tree.cost() / max(self.queue.size, 1) or 1
        while self.queue.size:
            self.tree.loose_path(heap_pop(self.queue), &self.path, self.halves)
            for i in range(self.halves.size):
                half = u32s(self.halves)[i]
                self.tree.halves[half].cost += by / self.halves.size
                self.tree.halves[half ^ 1].cost = self.tree.halves[half].cost

    cdef int list_loose_paths(self) except -1 nogil:
        """Q = LP(T), by decreasing weight."""
        cdef uint32_t vertex, half
        self.queue.clear()
        for vertex in range(self.tree.vertex_store.size):
            half = self.tree.vertices[vertex].first if is_fixed(self.tree, vertex) else NONE
            while half != NONE:
                self.tree.loose_path(half, &self.path, self.halves)
                if self.path.first < self.path.last:
                    heap_push(self.queue, -self.path.cost, half)
                half = self.tree.halves[half].next
        return tick(self.tree.graph.reader, self.tree.size)

    cdef int find_shortest_path(self, double weight) except -1 nogil:
        """Algorithm 2. Returns 1, with the path in `nodes` and `edges`, if it beats `weight`."""
        cdef int current = 0, done = 0
        self.nodes.size = self.edges.size = 0
        self.start(0, self.first, u32s(self.halves)[0] ^ 1)
        self.start(1, self.second, u32s(self.halves)[self.halves.size - 1])
        while not done and self.fringes[0] and self.fringes[1]:
            if self.fringes[1 - current] < self.fringes[current]:
                current = 1 - current
            if current:
                done = self.step(1, self.second, weight)
            else:
                done = self.step(0, self.first, weight)
        return self.nodes.size > 0

    cdef int start(self, int side, Search search, uint32_t last) except -1 nogil:
        """Queue the subtree that the half-edge `last` of the loose path leads to."""
        cdef uint32_t vertex, half
        self.tree.visits += 1
        self.parts[side], self.fringes[side] = self.tree.visits, 0
        search.reset()
        push_u32(self.stack, last)
        while self.stack.size:
            self.stack.size -= 1
            last = u32s(self.stack)[self.stack.size]
            vertex = self.tree.halves[last].to
            self.tree.vertices[vertex].visit = self.parts[side]
            self.fringes[side] += relax(
                search, self.tree.vertices[vertex].node, 0, Link(NONE, NONE), 0
            )
            half = self.tree.vertices[vertex].first
            while half != NONE:
                if half != last ^ 1:
                    push_u32(self.stack, half)
                half = self.tree.halves[half].next
        return tick(self.tree.graph.reader, self.fringes[side])

    cdef int step(self, int side, Search search, double weight) except -1 nogil:
        """Lines 13 to 27. Returns 1 if the search is over."""
        cdef Cursor arc
        cdef uint32_t vertex
        cdef double cost
        cdef bint is_kept, is_new
        settle(search)
        self.fringes[side] -= 1
        if search.distance >= weight:
            return 1
        open_arcs(search.graph, &arc, search.node, FORWARD)
        while next_arc(search.graph, &arc):
            vertex, cost = vertex_of(self.tree, arc.node), 0
            is_kept = vertex != NONE and self.tree.vertices[vertex].visit >= self.parts[0]
            if self.relaxed and self.is_barred(arc.edge, vertex != NONE and not is_kept):
                continue
            if not is_kept:
                node_cost(search.graph, arc.node, &cost)
            cost += search.distance + edge_cost(search.graph, &arc)
            is_new = not is_marked(search.space, arc.node)
            relax(search, arc.node, cost, Link(search.node, arc.edge), 0)
            self.fringes[side] += is_new
        vertex = vertex_of(self.tree, search.node)
        if vertex == NONE or self.tree.vertices[vertex].visit != self.parts[1 - side]:
            return 0
        search.trace(search.node, self.nodes, self.edges)
        return 1

    cdef inline bint is_barred(self, uint32_t edge, bint enters_path) noexcept nogil:
        """improveTree' takes only paths that are disjoint from the loose path."""
        return (
            enters_path
            or edge == self.tree.halves[u32s(self.halves)[0]].edge
            or map_get(self.replaced, edge) != NONE
        )
