"""One simple path for each interval that starts no later than a given end, in ascending order.

Ranking paths would meet each interval once for every path that has it, which ties make
exponential. So this searches depth first under a rising threshold on the low end, and treats
two prefixes as one if they have the same node and interval, and the same visited nodes among
those that the threshold still leaves within reach.

Cost: polynomial per prefix kept, since a prefix is kept only if it can be completed.
Invariant: after a round, every interval with a low end up to the threshold has been given.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.budget cimport budget_of
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.pareto_labels cimport ParetoLabel, ParetoLabels, add, settled_distance
from wgsdb.query.core.search cimport Search, relax, settle
from wgsdb.query.core.tolerance cimport above
from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark, unmark
from wgsdb.storage.containers.intmap cimport NONE, IntMap, MapSlot, map_entry, mix
from wgsdb.storage.containers.sorting cimport float_key
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32_list
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs


cdef struct Prefix:
    Cursor arcs
    uint32_t label
    double remaining  # From this node to the target.
    double nearest  # The least of that over the prefix.


def overlapping_paths(Graph graph, uint32_t source, uint32_t target, double end):
    """Yields `(nodes, edges)`. `graph` has the low ends as its costs."""
    cdef Rounds rounds = Rounds(graph, source, target, end)
    cdef ParetoLabel* at
    cdef double given = -1, threshold
    cdef Py_ssize_t wanted = 2
    with nogil:
        threshold = rounds.remaining(source, 0)
    while threshold <= above(end, False):
        with nogil:
            rounds.run(above(threshold, False), wanted)
        at = rounds.labels.at
        arrived = u32_list(rounds.arrived)
        found = sorted([(at[label].first, at[label].second, label) for label in arrived])
        for low, _, label in found:
            if given < low <= end:
                yield rounds.labels.path(label)
        given = above(threshold, False)
        threshold = -heap_min(rounds.refused) if rounds.refused.size else INFINITY
        wanted = max(2 * wanted, len(found))


@cython.final
cdef class Rounds:
    cdef Graph graph
    cdef uint32_t source, target
    cdef double end, threshold
    cdef Search to_target, detour
    cdef ParetoLabels labels
    cdef Workspace visited
    cdef IntMap seen
    cdef Vector stack, arrived
    # The least low ends that the threshold refused, negated: the next threshold is the top.
    cdef Heap refused
    cdef Py_ssize_t wanted

    def __init__(self, Graph graph, uint32_t source, uint32_t target, double end):
        self.graph, self.source, self.target, self.end = graph, source, target, above(end, False)
        self.to_target, self.detour = Search(graph, True, False), Search(graph, False, False)
        self.labels = ParetoLabels(budget_of(graph.reader), extra_bytes=2 * sizeof(MapSlot))
        self.visited = Workspace(graph.node_rows)
        self.seen, self.refused = IntMap(), Heap()
        self.stack, self.arrived = Vector(sizeof(Prefix)), Vector(4)
        self.to_target.add_source(target, 0, 0)

    cdef inline double remaining(self, uint32_t node, double spent) except -1 nogil:
        return settled_distance(self.to_target, node, self.end - spent)

    cdef int run(self, double threshold, Py_ssize_t wanted) except -1 nogil:
        cdef Prefix* top
        cdef ParetoLabel path
        self.threshold, self.wanted = threshold, wanted
        self.labels.store.size = self.arrived.size = 0
        self.seen.clear()
        self.refused.clear()
        self.enter(ParetoLabel(0, 0, self.source, NONE, NONE, 0, 0), INFINITY)
        while self.stack.size:
            top = <Prefix*>self.stack.data + self.stack.size - 1
            path = self.labels.at[top.label]
            if not next_arc(self.graph, &top.arcs):
                unmark(self.visited, path.node)
                self.stack.size -= 1
            elif not is_marked(self.visited, top.arcs.node):
                path.first += top.arcs.cost
                path.second += top.arcs.other
                path.node, path.parent, path.edge = top.arcs.node, top.label, top.arcs.edge
                self.enter(path, top.nearest)
        return 0

    cdef int enter(self, ParetoLabel path, double nearest) except -1 nogil:
        cdef double remaining = self.remaining(path.node, path.first)
        cdef double low = path.first + remaining
        cdef uint32_t* seen
        if low <= self.threshold:
            seen = map_entry(self.seen, self.fingerprint(&path))
            if seen[0] != NONE:
                return 0
            seen[0] = 0
            if remaining >= nearest:  # The cheapest way on may run into the prefix.
                low = self.completed(self.detour, &path, nearest)
        if low > self.threshold:
            if low <= self.end:
                heap_push(self.refused, -low, 0)
                if self.refused.size > self.wanted:
                    heap_pop(self.refused)
            return 0
        if path.node == self.target:
            return push_u32(self.arrived, add(self.labels, path))
        cdef Prefix* frame = <Prefix*>push(self.stack)
        frame.label = add(self.labels, path)
        frame.remaining, frame.nearest = remaining, min(remaining, nearest)
        mark(self.visited, path.node)
        return open_arcs(self.graph, &frame.arcs, path.node, FORWARD)

    cdef uint64_t fingerprint(self, const ParetoLabel* path) noexcept nogil:
        cdef const Prefix* frames = <const Prefix*>self.stack.data
        cdef Py_ssize_t i = 0 if path.node == self.target else self.stack.size
        cdef double slack = self.threshold - path.first
        cdef uint64_t nodes = 0
        while i and frames[i - 1].nearest <= slack:
            i -= 1
            if frames[i].remaining <= slack:
                nodes += mix(self.labels.at[frames[i].label].node + 1)
        return mix(mix(mix(nodes + path.node) + float_key(path.first)) + float_key(path.second))

    cdef double completed(
        self, Search search, const ParetoLabel* path, double nearest
    ) except -1 nogil:
        """The least low end of a simple path that starts with this prefix, by A*."""
        cdef Cursor arc
        cdef double remaining, low
        search.reset()
        search.limit = self.end
        search.add_source(path.node, path.first, 0)
        while settle(search):
            remaining = self.remaining(search.node, search.distance)
            if remaining < nearest or search.node == self.target:
                return search.distance + remaining
            open_arcs(self.graph, &arc, search.node, FORWARD)
            while next_arc(self.graph, &arc):
                if not is_marked(self.visited, arc.node):
                    low = search.distance + arc.cost
                    relax(search, arc.node, low, Link(NONE, NONE), self.remaining(arc.node, low))
        return INFINITY
