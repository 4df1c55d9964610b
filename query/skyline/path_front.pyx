"""The Pareto front of paths by bi-objective A* (Hernández, Yeoh, Baier, Zhang, Suazo, Koenig and
Salzman, "Simple and Efficient Bi-Objective Search Algorithms via Fast Dominance Checks").

Its two heuristics are backward searches, each grown only as far as a label asks. One forward
search over the low ends comes first, and steers both of them towards the source.

Cost: O(log n) per label, and a label is checked against one number per node.
Invariant: a node's labels are expanded by rising first cost, so one is beaten exactly when its
second cost is no less than the last one's.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search, distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.query.skyline.pareto_labels cimport (
    PairQueue, Partial, Partials, add, loosened, settled_distance
)
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, u32_list
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport BACKWARD, FORWARD, Cursor, Graph, next_arc, open_arcs

from wgsdb.query.skyline.pareto_labels import measure


@cython.final
cdef class PathFront:
    """Yields `(nodes, edges)` by the order's first objective rising and its second falling.

    A path is skipped if an earlier one's second cost is within a factor `1 + epsilon` of its own.
    """

    cdef Graph graph
    cdef Search guide, to_first, to_second
    cdef readonly Partials labels
    cdef PairQueue queue
    cdef Workspace least
    cdef uint32_t target
    cdef double radius, first_bound, second_bound, factor

    def __init__(self, intervals, str order, uint32_t source, uint32_t target, epsilon, limit):
        first, second = intervals.objectives(order)
        self.graph, self.target, self.factor = first, target, 1 + epsilon
        self.guide = Search(intervals.low, False, False)
        self.to_first, self.to_second = Search(first, True), Search(second, True)
        self.labels, self.queue = Partials(limit), PairQueue()
        self.least = Workspace(self.graph.node_rows)
        cdef bint connected
        with nogil:
            self.guide.add_source(source, 0, 0)
            self.radius = settled_distance(self.guide, target, INFINITY)
            connected = self.radius < INFINITY
            if connected:
                self.to_first.add_source(target, 0, 0)
                self.to_second.add_source(target, 0, 0)
                self.remaining(self.to_first, source, DBL_MAX)
                self.remaining(self.to_second, source, DBL_MAX)
        if connected:  # The best path in each cost bounds the front in the other.
            self.first_bound = loosened(measure(first, way(self.to_second, source)))
            self.second_bound = loosened(measure(second, way(self.to_first, source))) + 1e-300
            self.offer(Partial(0, 0, source, NONE, NONE, 0, 0))

    def __iter__(self):
        return self

    def __next__(self):
        cdef uint32_t label
        with nogil:
            label = self.advance()
        if label == NONE:
            raise StopIteration
        return self.labels.path(label)

    cdef uint32_t advance(self) except? 0 nogil:
        cdef Cursor arc
        cdef Partial path
        cdef uint32_t label
        cdef double second
        while self.queue.take(&label, &second):
            tick(self.graph.reader, 1)
            path = self.labels.at[label]
            if second >= self.second_bound or self.is_beaten(&path):
                continue
            mark(self.least, path.node)
            self.least.labels[path.node].distance = path.second
            if path.node == self.target:
                self.second_bound = path.second / self.factor
                return label
            open_arcs(self.graph, &arc, path.node, FORWARD)
            while next_arc(self.graph, &arc):
                self.offer(
                    Partial(
                        path.first + arc.cost, path.second + arc.other, arc.node, label, arc.edge,
                        0, 0,
                    )
                )
        return NONE

    cdef inline bint is_beaten(self, const Partial* path) noexcept nogil:
        return (
            is_marked(self.least, path.node)
            and self.least.labels[path.node].distance <= path.second
        )

    cdef int offer(self, Partial path) except -1 nogil:
        if self.is_beaten(&path):
            return 0
        cdef double first = path.first + self.remaining(self.to_first, path.node, self.first_bound)
        if first > self.first_bound:
            return 0
        cdef double second = self.remaining(self.to_second, path.node, self.second_bound)
        second += path.second
        if second < self.second_bound:
            self.queue.put(first, second, add(self.labels, path))
        return 0

    cdef double remaining(self, Search search, uint32_t node, double bound) except -1 nogil:
        """A node's distance to the target; infinity if no path through it is within `bound`."""
        cdef Cursor arc
        cdef double estimate = 0
        while not is_settled(search, node):
            if frontier(search) > loosened(bound) or not settle(search):
                return INFINITY
            open_arcs(search.graph, &arc, search.node, BACKWARD)
            while next_arc(search.graph, &arc):
                if is_settled(search, arc.node):
                    continue
                if search.graph.other_share >= 0:  # Only a width can be less than the low end.
                    estimate = min(distance_to(self.guide, arc.node), self.radius)
                relax(
                    search, arc.node, search.distance + arc.cost, Link(search.node, arc.edge),
                    estimate,
                )
        return distance_to(search, node)


cdef list way(Search search, uint32_t node):
    cdef Vector nodes = Vector(4), edges = Vector(4)
    search.trace(node, nodes, edges)
    return u32_list(edges)
