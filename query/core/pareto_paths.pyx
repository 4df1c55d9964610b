"""The one search for paths under two costs: bi-objective A* (Hernández, Yeoh, Baier, Zhang, Suazo,
Koenig and Salzman, "Simple and Efficient Bi-Objective Search Algorithms via Fast Dominance
Checks"). Its two heuristics are backward searches from the target.

`front` grows them as far as each label asks, so they are exact, which suits long paths. `near`
grows them only as far as the search itself has to work, and keeps them for the next source,
which suits many short paths in a graph with hubs.

Cost: O(log n) per label, and a label is checked against one number per node.
Invariant: a node's labels are expanded by rising first cost, so one is dominated exactly when its
second cost is no less than the last one's. That also keeps paths simple.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, nextafter
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.budget cimport Budget, budget_of, spend
from wgsdb.query.core.pareto_labels cimport (
    PairQueue, ParetoLabel, ParetoLabels, add, settled_distance
)
from wgsdb.query.core.search cimport Search, distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.tolerance cimport above, below
from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, u32_list
from wgsdb.storage.graph.view cimport (
    BACKWARD, FORWARD, Cursor, Graph, admits_node, next_arc, node_cost, open_arcs
)

from wgsdb.query.core.pareto_labels import measure

cdef enum:
    FIRST_STEPS = 256


@cython.final
cdef class ParetoPaths:
    """Paths are `(nodes, edges)`, by rising cost in `first` and falling cost in `second`.

    The two are one view with different costs. The second is the nodes' costs alone, or else
    `first` has it in its cursor's `other`. `integral` says which of them add up exactly.
    """

    cdef Graph graph
    cdef Budget budget
    cdef Search to_first, to_second
    # A search from the source, as far as the target, whose distances steer those two.
    cdef Search guide
    cdef readonly ParetoLabels labels
    cdef PairQueue queue
    cdef Workspace least
    cdef uint32_t target
    cdef bint second_integral, is_growing
    cdef int64_t grown
    # A path is of use only up to `first_bound`, and below `second_bound`.
    cdef double radius, first_bound, second_bound, factor

    def __init__(self, Graph first, Graph second, integral):
        self.graph, self.budget = first, budget_of(first.reader)
        self.to_first, self.to_second = Search(first, True), Search(second, True)
        self.labels, self.least = ParetoLabels(self.budget), Workspace(first.node_rows)
        self.queue, self.second_integral = PairQueue(integral[0]), integral[1]
        self.target = NONE

    def front(self, uint32_t source, uint32_t target, double epsilon=0, Graph guide=None):
        """The paths one by one, less those that an earlier one's second cost is within a factor
        `1 + epsilon` of. No arc may cost more in `guide` than in either view."""
        cdef bint connected = admits_node(self.graph, source)
        self.aim(target)
        self.is_growing, self.factor = True, 1 + epsilon
        self.guide = None if guide is None else Search(guide, False, False)
        with nogil:
            if self.guide is not None:
                self.guide.add_source(source, 0, 0)
                self.radius = settled_distance(self.guide, target, INFINITY)
                connected = self.radius < INFINITY
            connected = (
                connected
                and self.remaining(self.to_first, source, 0, DBL_MAX) < INFINITY
                and self.remaining(self.to_second, source, 0, DBL_MAX) < INFINITY
            )
        if connected:  # The best path in each cost bounds the front in the other.
            first = measure(self.graph, way(self.to_second, source))
            second = measure(self.to_second.graph, way(self.to_first, source))
            yield from self.run(source, above(first, False), above(second, False))

    def near(self, uint32_t source, uint32_t target):
        """All the paths at once."""
        cdef int64_t steps = FIRST_STEPS
        if target != self.target or self.is_growing:
            self.aim(target)
        self.is_growing, self.factor = False, 1
        while True:
            with self.budget.steps(steps):
                return list(self.run(source, DBL_MAX, DBL_MAX))
            steps *= 2
            if steps > self.grown:
                with nogil:
                    self.grow(self.to_first, steps - self.grown)
                    self.grow(self.to_second, steps - self.grown)
                self.grown = steps

    def run(self, uint32_t source, double first_bound, double second_bound):
        cdef uint32_t label
        self.first_bound, self.second_bound = first_bound, nextafter(second_bound, INFINITY)
        self.labels.store.size = 0
        self.queue.clear()
        self.least.reset()
        self.offer(ParetoLabel(0, 0, source, NONE, NONE, 0, 0))
        while True:
            with nogil:
                label = self.advance()
            if label == NONE:
                return
            yield self.labels.path(label)

    cdef int aim(self, uint32_t target) except -1:
        self.target, self.grown = target, 0
        self.to_first.reset()
        self.to_second.reset()
        self.to_first.add_source(target, 0, 0)
        return self.to_second.add_source(target, 0, 0)

    cdef int grow(self, Search search, int64_t steps) except -1 nogil:
        cdef int64_t stop = self.budget.done + steps
        while self.budget.done < stop and settle(search):
            spend(self.budget, search.graph.degree(search.node, BACKWARD))
            search.expand()
        return 0

    cdef uint32_t advance(self) except? 0 nogil:
        """The label of the next path, or NONE."""
        cdef ParetoLabel path
        cdef uint32_t label
        cdef double second
        cdef int64_t arcs = 0
        while self.queue.take(&label, &second):
            path = self.labels.at[label]
            if second >= self.second_bound or self.is_dominated(&path):
                continue
            mark(self.least, path.node)
            self.least.labels[path.node].distance = path.second
            if path.node == self.target:
                self.second_bound = below(path.second, self.second_integral) / self.factor
                return label
            spend(self.budget, arcs)  # Only now, so that a path can go through one hub.
            arcs = self.expand(label, path)
        return NONE

    cdef int64_t expand(self, uint32_t label, ParetoLabel path) except -1 nogil:
        """Offer each longer path, and count the arcs."""
        cdef Cursor arc
        cdef int64_t arcs = 0
        cdef double own, far
        node_cost(self.to_second.graph, path.node, &own)
        open_arcs(self.graph, &arc, path.node, FORWARD)
        while next_arc(self.graph, &arc):
            arcs += 1
            if self.to_second.graph.node_share:
                node_cost(self.to_second.graph, arc.node, &far)
                arc.other = (own + far) / 2
            self.offer(
                ParetoLabel(
                    path.first + arc.cost, path.second + arc.other, arc.node, label, arc.edge, 0, 0
                )
            )
        return arcs

    cdef inline bint is_dominated(self, const ParetoLabel* path) noexcept nogil:
        return (
            is_marked(self.least, path.node)
            and self.least.labels[path.node].distance <= path.second
        )

    cdef int offer(self, ParetoLabel path) except -1 nogil:
        if self.is_dominated(&path):
            return 0
        cdef double first = self.remaining(self.to_first, path.node, path.first, self.first_bound)
        first += path.first
        if first > self.first_bound:
            return 0
        cdef double second = self.remaining(
            self.to_second, path.node, path.second, self.second_bound
        )
        second += path.second
        if second < self.second_bound:
            self.queue.put(first, second, add(self.labels, path))
        return 0

    cdef double remaining(
        self, Search search, uint32_t node, double spent, double bound
    ) except -1 nogil:
        """At most a node's distance to the target; or infinity, if it leads past `bound`."""
        if is_settled(search, node):
            return distance_to(search, node)
        if not self.is_growing:
            return frontier(search)
        cdef Cursor arc
        # A blend that subtracts one cost from the other can be less than the guide.
        cdef bint steered = self.guide is not None and search.graph.other_share >= 0
        cdef double estimate = 0, limit = above(bound, False) - (0 if steered else spent)
        while not is_settled(search, node):
            if frontier(search) > limit or not settle(search):
                return INFINITY
            open_arcs(search.graph, &arc, search.node, BACKWARD)
            while next_arc(search.graph, &arc):
                if is_settled(search, arc.node):
                    continue
                if steered:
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
