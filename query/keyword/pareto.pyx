"""The paths between two nodes that no other beats on both edge weights and node costs.

This is BOA* (Hernández and others, "A Simple and Fast Bi-Objective Search Algorithm"). Two
searches from the target supply its estimates, and grow only as far as it has to work itself.
Invariant: labels come up by ascending edge weight, so one is useful only if its node cost is
the least so far at its node. That also keeps paths simple.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.core.heap cimport heap_pop, heap_push
from wgsdb.query.core.search cimport Search, distance_to, frontier
from wgsdb.query.core.workspace cimport mark
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, node_cost, open_arcs

cdef enum:
    FIRST_ARCS = 256


cdef struct Step:
    double weight, cost
    uint32_t node, edge, parent


@cython.final
cdef class ParetoPaths:
    """`by_edge` and `by_node` are one view, with the costs of only edges and of only nodes."""

    cdef Search by_edge, by_node
    # Its workspace holds the least node cost at each node, and its heap the labels.
    cdef Search forward
    cdef Vector steps, found
    cdef uint32_t target
    cdef int64_t effort

    def __cinit__(self, Graph by_edge, Graph by_node):
        self.by_edge, self.by_node = Search(by_edge, True, False), Search(by_node, True, False)
        self.forward = Search(by_edge, False, False)
        self.steps, self.found = Vector(sizeof(Step)), Vector(4)
        self.target = NONE

    def between(self, uint32_t source, uint32_t target):
        """`(edge weight, node cost, nodes, edges)` of each unbeaten path, and maybe of others."""
        cdef int64_t arcs = FIRST_ARCS
        cdef double cost
        with nogil:
            if target != self.target:
                self.target, self.effort = target, 0
                node_cost(self.by_node.graph, target, &cost)
                restart(self.by_edge, target, 0)
                restart(self.by_node, target, cost / 2)
            while not self.run(source, arcs):
                arcs *= 2
                if arcs > self.effort:
                    advance(self.by_edge, arcs - self.effort)
                    advance(self.by_node, arcs - self.effort)
                    self.effort = arcs
        return [self.trace(u32s(self.found)[i]) for i in range(self.found.size)]

    cdef tuple trace(self, uint32_t last):
        cdef Step* steps = <Step*>self.steps.data
        cdef uint32_t at = last
        nodes, edges = [steps[at].node], []
        while steps[at].parent != NONE:
            edges.append(steps[at].edge)
            at = steps[at].parent
            nodes.append(steps[at].node)
        return steps[last].weight, steps[last].cost, nodes[::-1], edges[::-1]

    cdef int run(self, uint32_t source, int64_t arcs) except -1 nogil:
        """Returns 0 if it would have to read more than `arcs`."""
        cdef uint64_t stop = self.forward.graph.reader.edges + arcs
        cdef uint32_t number
        cdef Cursor arc
        cdef Step step
        self.forward.reset()
        self.steps.size = self.found.size = 0
        self.offer(Step(0, 0, source, NONE, NONE))
        while self.forward.heap.size:
            number = heap_pop(self.forward.heap)
            step = (<Step*>self.steps.data)[number]
            if not self.is_useful(step):
                continue
            mark(self.forward.space, step.node)
            self.forward.space.labels[step.node].distance = step.cost
            if step.node == self.target:
                push_u32(self.found, number)
                continue
            if self.forward.graph.reader.edges > stop:
                return 0
            open_arcs(self.forward.graph, &arc, step.node, FORWARD)
            while next_arc(self.forward.graph, &arc):
                self.offer(Step(step.weight + arc.cost, step.cost, arc.node, arc.edge, number))
        return 1

    cdef int offer(self, Step step) except -1 nogil:
        """Add the cost of the step's own node, and queue it if it may lead to an unbeaten path."""
        cdef double cost, rest = estimate(self.by_edge, step.node)
        node_cost(self.by_node.graph, step.node, &cost)
        step.cost += cost
        if rest < INFINITY and self.is_useful(step):
            heap_push(self.forward.heap, step.weight + rest, self.steps.size)
            (<Step*>push(self.steps))[0] = step
        return 0

    cdef int is_useful(self, Step step) except -1 nogil:
        cdef double own
        if step.cost >= distance_to(self.forward, step.node):
            return 0
        node_cost(self.by_node.graph, step.node, &own)
        own = step.cost - own / 2 + estimate(self.by_node, step.node)
        return own < distance_to(self.forward, self.target)


cdef int restart(Search search, uint32_t node, double distance) except -1 nogil:
    search.reset()
    return search.add_source(node, distance, 0)


cdef int advance(Search search, int64_t arcs) except -1 nogil:
    cdef uint64_t stop = search.graph.reader.edges + arcs
    while search.graph.reader.edges < stop and search.step():
        pass
    return 0


cdef inline double estimate(Search search, uint32_t node) noexcept nogil:
    return min(distance_to(search, node), frontier(search))
