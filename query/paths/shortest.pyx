"""Shortest paths by search: from one end, from both, and to every node.

Cost: O(m log m) for the m arcs read.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.search cimport distance_to, frontier, is_settled, relax, settle
from wgsdb.query.workspace cimport Link
from wgsdb.storage.graph cimport Cursor, Graph, next_arc, open_arcs
from wgsdb.storage.intmap cimport NONE
from wgsdb.storage.vector cimport doubles, push, push_u32, u32_list, u32s

from wgsdb.query.found import Found


@cython.final
cdef class PathFinder:
    """Answers one pair after another. Unless `linked`, it gives distances but no paths."""

    cdef Search forward, backward
    cdef Meeting best

    def __cinit__(self, Graph graph, bint bidirectional, bint linked):
        self.forward = Search(graph, False, linked)
        if bidirectional:
            self.backward = Search(graph, True, linked)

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
        self.best = Meeting(INFINITY, NONE)
        self.forward.reset()
        self.forward.add_source(source, 0, 0)
        if self.backward is not None:
            self.backward.reset()
            self.backward.add_source(target, 0, 0)
            if source == target:
                self.best = Meeting(distance_to(self.forward, target), target)
            return meet(self.forward, self.backward, &self.best)
        while settle(self.forward):
            if self.forward.node == target:
                self.best = Meeting(self.forward.distance, target)
                break
            self.forward.expand()
        return 0


def all_distances(Graph graph, uint32_t source):
    """The nodes (uint32) that `source` reaches, nearest first, and their distances (float64)."""
    cdef Search search = Search(graph, False, False)
    cdef Vector nodes = Vector(4), distances = Vector(8)
    with nogil:
        search.add_source(source, 0, 0)
        while search.step():
            push_u32(nodes, search.node)
            (<double*>push(distances))[0] = search.distance
    return nodes, distances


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
    cdef Cursor arc
    cdef double distance, rest, beyond = frontier(other)
    settle(search)
    open_arcs(search.graph, &arc, search.node, search.direction)
    while next_arc(search.graph, &arc):
        distance = search.distance + arc.cost
        if distance >= best.cost:
            continue
        # A node that the other side has not settled is at least `beyond` from its sources.
        if distance + beyond >= best.cost and not is_settled(other, arc.node):
            continue
        if relax(search, arc.node, distance, Link(search.node, arc.edge), 0):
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
