"""Simple paths in order of cost: Yen's algorithm with Lawler's partition, evaluated lazily.

The paths not given yet are split into deviations: those that follow a known path up to a node
and leave it there by another edge. A deviation waits in a heap under a lower bound, and is
searched only when it comes to the top. That search is A*, guided by one shortest-path tree grown
backward from the target, and ends at the first node whose way in that tree is free. The tree
grows only as fast as the searches spend work, so both ends share the effort.

See Yen, "Finding the K Shortest Loopless Paths in a Network", and Al Zoobi, Coudert and Nisse,
"Finding the k Shortest Simple Paths: Time and Space Trade-offs".

Cost: usually O(length) arcs per path; at worst one search per node of it.
Invariant: every simple path not given yet is in exactly one deviation, whose key is no higher.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.search cimport Search, distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.query.paths.shortest cimport trace_meeting
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.vector cimport Vector, push, u32s
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

from wgsdb.query.core.found import Found

# How many nodes a deviation's first search may expand before it has to give way to the next.
cdef Py_ssize_t FIRST_EFFORT = 16


cdef struct Step:
    double cost  # Of the path up to `node`.
    uint32_t node
    uint32_t edge  # The one taken from `node`; NONE at the target.


cdef struct Deviation:
    # It follows steps[start:] up to steps[start + spur], and avoids the edge taken there.
    Py_ssize_t start
    Py_ssize_t spur
    Py_ssize_t also  # A deviation at the same node whose edges it avoids too, or -1.
    Py_ssize_t effort
    Py_ssize_t best  # Where its cheapest path starts in `steps`, or -1 until that is known.


@cython.final
cdef class SimplePaths:
    """An iterator of the simple paths from `source` to `target`, cheapest first.

    With `by_node`, only the cheapest of the paths that go through the same nodes is given.
    """

    cdef Graph graph
    cdef Search forward, backward
    cdef Heap heap
    cdef Vector step_store, deviation_store, nodes, edges
    cdef Step* steps
    cdef Deviation* deviations
    cdef Workspace prefix, blocked
    # The edges, or `by_node` the next nodes, that are banned are those whose value is `bans`.
    cdef IntMap banned
    cdef bint by_node
    cdef uint32_t bans, target
    cdef Py_ssize_t given, grown, spent
    cdef double radius, cost

    def __cinit__(self, Graph graph, uint32_t source, uint32_t target, bint by_node=False):
        self.by_node, self.banned = by_node, IntMap()
        self.graph, self.target, self.given = graph, target, -1
        self.forward, self.backward, self.heap = Search(graph), Search(graph, True), Heap()
        self.step_store, self.deviation_store = Vector(sizeof(Step)), Vector(sizeof(Deviation))
        self.nodes, self.edges = Vector(4), Vector(4)
        self.prefix, self.blocked = Workspace(graph.node_rows), Workspace(graph.node_rows)
        if graph.admits(source) and self.backward.add_source(target, 0, 0):
            self.add_step(Step(0, source, NONE))
            self.add(0, Deviation(0, 0, -1, FIRST_EFFORT, 0 if source == target else -1))

    def __iter__(self):
        return self

    def __next__(self):
        with nogil:
            if self.given >= 0:
                self.branch(self.given)
            self.given = self.choose()
        if self.given < 0:
            raise StopIteration
        cdef Step* path = self.steps + self.deviations[self.given].best
        cdef Py_ssize_t i, length = 0
        while path[length].edge != NONE:
            length += 1
        self.cost = max(self.cost, path[length].cost)  # Rounding must not break the order.
        nodes = [path[i].node for i in range(length + 1)]
        return Found(self.cost, nodes, [path[i].edge for i in range(length)])

    cdef Py_ssize_t choose(self) except -2 nogil:
        """The deviation that has the next path, or -1."""
        cdef Py_ssize_t index
        cdef double key
        while self.heap.size:
            index = heap_pop(self.heap)
            if self.deviations[index].best >= 0:
                return index
            key = self.search(index)
            if self.deviations[index].best >= 0 and key <= heap_min(self.heap):
                return index
            if key < INFINITY:
                heap_push(self.heap, key, index)
        return -1

    cdef int branch(self, Py_ssize_t index) except -1 nogil:
        """Split what is left of a deviation once its best path is given."""
        cdef Deviation parent = self.deviations[index], child
        cdef Cursor arc
        cdef Step step
        cdef double least
        self.mark_prefix(parent.best, parent.spur)
        child = Deviation(parent.best, parent.spur, index, FIRST_EFFORT, -1)
        while self.steps[child.start + child.spur].edge != NONE:
            step, least = self.steps[child.start + child.spur], INFINITY
            mark(self.prefix, step.node)
            self.ban(child)
            open_arcs(self.graph, &arc, step.node, FORWARD)
            while next_arc(self.graph, &arc):
                if not is_marked(self.prefix, arc.node) and self.allows(&arc):
                    least = min(least, arc.cost + self.estimate(arc.node))
            if least < INFINITY:
                self.add(step.cost + least, child)
            child.spur, child.also = child.spur + 1, -1
        return 0

    cdef double search(self, Py_ssize_t index) except -1 nogil:
        """Find a deviation's best path and return its cost, or stop at a better lower bound."""
        cdef Deviation deviation = self.deviations[index]
        cdef Step spur = self.steps[deviation.start + deviation.spur]
        cdef Py_ssize_t effort = 0
        cdef double key
        self.mark_prefix(deviation.start, deviation.spur)
        self.ban(deviation)
        self.restart(spur)
        while True:
            if self.spent >= self.grown:
                self.grow()
                self.restart(spur)
            key = frontier(self.forward)
            if key == INFINITY or (effort >= deviation.effort and key > heap_min(self.heap)):
                self.deviations[index].effort = 2 * effort
                return key
            settle(self.forward)
            if self.is_free(self.forward.node):
                self.deviations[index].best = self.write_path(deviation, self.forward.node)
                return key
            self.expand(self.forward.node, self.forward.distance, False)
            effort += 1

    cdef int restart(self, Step spur) except -1 nogil:
        self.forward.reset()
        self.blocked.reset()
        relax(self.forward, spur.node, spur.cost, Link(NONE, NONE), 0)
        settle(self.forward)
        return self.expand(spur.node, spur.cost, True)

    cdef int expand(self, uint32_t node, double cost, bint leaving) except -1 nogil:
        cdef Cursor arc
        open_arcs(self.graph, &arc, node, FORWARD)
        while next_arc(self.graph, &arc):
            self.spent += not leaving
            if is_marked(self.prefix, arc.node):
                continue
            if not leaving or self.allows(&arc):
                relax(
                    self.forward, arc.node, cost + arc.cost, Link(node, arc.edge),
                    self.estimate(arc.node)
                )
        return 0

    cdef int grow(self) except -1 nogil:
        """Double the arcs that the backward tree has read."""
        cdef Py_ssize_t goal = 2 * self.grown + FIRST_EFFORT
        while self.grown < goal and self.backward.step():
            self.grown += 1 + self.graph.degree(self.backward.node, self.backward.direction)
        self.grown, self.spent = max(self.grown, goal), 0
        self.radius = frontier(self.backward)
        return 0

    cdef inline double estimate(self, uint32_t node) noexcept nogil:
        return distance_to(self.backward, node) if is_settled(self.backward, node) else self.radius

    cdef bint is_free(self, uint32_t node) noexcept nogil:
        """Whether the backward tree leads from `node` to the target without meeting the prefix."""
        cdef uint32_t end = node
        if not is_settled(self.backward, node):
            return False
        while end != self.target:
            if is_marked(self.prefix, end) or is_marked(self.blocked, end):
                while node != end:
                    mark(self.blocked, node)
                    node = self.backward.space.links[node].parent
                return False
            end = self.backward.space.links[end].parent
        return True

    cdef int ban(self, Deviation deviation) except -1 nogil:
        """Note the ways on that a deviation avoids, for `allows`."""
        cdef Step* step
        self.bans += 1
        while True:
            step = &self.steps[deviation.start + deviation.spur]
            if step.edge != NONE:
                map_entry(self.banned, step[1].node if self.by_node else step.edge)[0] = self.bans
            if deviation.also < 0:
                return 0
            deviation = self.deviations[deviation.also]

    cdef inline bint allows(self, const Cursor* arc) noexcept nogil:
        return map_get(self.banned, arc.node if self.by_node else arc.edge) != self.bans

    cdef void mark_prefix(self, Py_ssize_t start, Py_ssize_t spur) noexcept nogil:
        cdef Py_ssize_t i
        self.prefix.reset()
        for i in range(start, start + spur + 1):
            mark(self.prefix, self.steps[i].node)

    cdef Py_ssize_t write_path(self, Deviation deviation, uint32_t node) except -1 nogil:
        """Add the prefix and the way through `node` to `steps`. Returns where they start."""
        cdef Py_ssize_t i, start = self.step_store.size
        cdef double cost, total = self.steps[deviation.start + deviation.spur].cost
        cdef Ends ends
        self.nodes.size = self.edges.size = 0
        trace_meeting(self.forward, self.backward, node, self.nodes, self.edges)
        for i in range(deviation.spur):
            self.add_step(self.steps[deviation.start + i])
        for i in range(self.edges.size):
            self.add_step(Step(total, u32s(self.nodes)[i], u32s(self.edges)[i]))
            self.graph.read_edge(u32s(self.edges)[i], &ends, &cost)
            total += cost
        self.add_step(Step(total, self.target, NONE))
        return start

    cdef int add_step(self, Step step) except -1 nogil:
        (<Step*>push(self.step_store))[0] = step
        self.steps = <Step*>self.step_store.data
        return 0

    cdef int add(self, double key, Deviation deviation) except -1 nogil:
        (<Deviation*>push(self.deviation_store))[0] = deviation
        self.deviations = <Deviation*>self.deviation_store.data
        return heap_push(self.heap, key, self.deviation_store.size - 1)
