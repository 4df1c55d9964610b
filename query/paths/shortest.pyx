"""Shortest paths by search: from one end, from both, and to every node.

Cost: O(m log m) for the m arcs read.
"""

cimport cython
from libc.math cimport INFINITY, nextafter

from wgsdb.query.core.search cimport BATCH, distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Label, Link, is_marked, unmark
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push, push_u32, u32_list, u32s
from wgsdb.storage.graph.view cimport Cursor, Graph, exempt_only, next_arc, prefetch_heads

from wgsdb.query.core.found import Found


@cython.final
cdef class PathFinder:
    """Answers pair after pair. A pair's ends are exempt from the view's condition on nodes."""

    def __cinit__(self, Graph graph, bint bidirectional, double cutoff=INFINITY):
        self.cutoff = cutoff
        self.forward = Search(graph, False, False)
        self.forward.by_edge = True
        if bidirectional:
            self.backward = Search(graph, True, False)
            self.backward.by_edge = True

    def distance(self, uint32_t source, uint32_t target):
        with nogil:
            self.run(source, target)
        return self.best.cost

    def distances(self, Vector sources, Vector targets):
        """The distance (float64) of each pair of two equally long uint32 vectors."""
        cdef Vector found = Vector(8, sources.size)
        cdef Py_ssize_t i
        with nogil:
            for i in range(sources.size):
                self.run(u32s(sources)[i], u32s(targets)[i])
                doubles(found)[i] = self.best.cost
        return found

    def path(self, uint32_t source, uint32_t target):
        cdef Vector nodes = Vector(4), edges = Vector(4)
        if self.distance(source, target) == INFINITY:
            return None
        trace_meeting(self.forward, self.backward, self.best.node, nodes, edges)
        return Found(self.best.cost, u32_list(nodes), u32_list(edges))

    cdef int run(self, uint32_t source, uint32_t target) except -1 nogil:
        cdef uint32_t ends[2]
        ends[0], ends[1] = source, target
        exempt_only(self.forward.graph, ends, 2)
        self.best = Meeting(nextafter(self.cutoff, INFINITY), NONE)
        begin(self.forward, source, self.cutoff)
        if self.backward is not None:
            begin(self.backward, target, self.cutoff)
            self.forward.allow_batches()
            self.backward.allow_batches()
            if source == target:
                self.best = Meeting(distance_to(self.forward, target), target)
            else:
                meet(self.forward, self.backward, &self.best)
        else:
            while settle(self.forward):
                if self.forward.node == target:
                    self.best = Meeting(self.forward.distance, target)
                    break
                self.forward.expand()
        if self.best.node == NONE:
            self.best.cost = INFINITY
        return 0


cdef inline int begin(Search search, uint32_t source, double cutoff) except -1 nogil:
    search.reset()
    search.limit = min(cutoff, search.limit)
    return search.add_source(source, 0, 0)


def all_distances(Graph graph, Vector sources, bint batched, double cutoff):
    """The nodes (uint32) within `cutoff` of the sources, and their distances (float64). If there
    are several sources, also the position (uint32) of the nearest."""
    cdef Search search = Search(graph, False, False)
    cdef Vector settled = Vector(4), nodes = Vector(4), distances = Vector(8), origins = Vector(4)
    cdef Py_ssize_t i, most = graph.node_rows // 8
    cdef uint32_t node
    with nogil:
        search.limit = min(cutoff, search.limit)
        for i in range(sources.size):
            search.add_source(u32s(sources)[i], 0, i)
        if batched:
            search.allow_batches()
        search.expand_all(settled, most)
        # Past `most`, it is quicker to look at every node in turn.
        for i in range(settled.size if settled.size < most else <Py_ssize_t>graph.node_rows):
            node = u32s(settled)[i] if settled.size < most else i
            if is_marked(search.space, node):
                unmark(search.space, node)
                push_u32(nodes, node)
                (<double*>push(distances))[0] = search.space.labels[node].distance
                if sources.size > 1:
                    push_u32(origins, search.space.labels[node].origin)
    return nodes, distances, origins


cdef int meet(Search forward, Search backward, Meeting* best) except -1 nogil:
    """Grow two searches until no path between their sources can be cheaper than `best`.

    The one with the smaller fringe goes next. Their sources must be disjoint.
    """
    while frontier(forward) + frontier(backward) < best.cost:
        if forward.heap.size <= backward.heap.size:
            advance(forward, backward, best)
        else:
            advance(backward, forward, best)
    return 0


cdef inline int advance(Search search, Search other, Meeting* best) except -1 nogil:
    cdef Cursor cursors[BATCH]
    cdef Cursor arc
    cdef double start, distance, rest, beyond = frontier(other)
    cdef int i, count = search.open_batch(cursors)
    for i in range(count):
        if i + 1 < count:  # The batch has prefetched only its own side's labels.
            prefetch_heads(&cursors[i + 1], other.space.labels, sizeof(Label))
        arc = cursors[i]
        start = search.space.labels[arc.owner].distance
        while next_arc(search.graph, &arc):
            distance = start + arc.cost
            if distance >= best.cost:
                continue
            # A node that the other side has not settled is at least `beyond` from its sources.
            if distance + beyond >= best.cost and not is_settled(other, arc.node):
                continue
            if relax(search, arc.node, distance, Link(arc.owner, arc.edge), 0):
                rest = distance_to(other, arc.node)
                if distance + rest < best.cost:
                    best[0] = Meeting(distance + rest, arc.node)
    return 0


cdef int trace_meeting(
    Search forward, Search backward, uint32_t node, Vector nodes, Vector edges
) except -1 nogil:
    """Fill two empty vectors with the path through `node`. `backward` may be None."""
    forward.trace(node, nodes, edges)
    reverse(nodes)
    reverse(edges)
    if backward is not None:
        nodes.size -= 1
        backward.trace(node, nodes, edges)
    return 0


cdef void reverse(Vector vector) noexcept nogil:
    cdef uint32_t* items = u32s(vector)
    cdef Py_ssize_t i, last = vector.size - 1
    for i in range(vector.size // 2):
        items[i], items[last - i] = items[last - i], items[i]
