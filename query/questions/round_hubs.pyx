"""A tree that steers round hubs: each group in turn is joined to it by a cheapest path (Takahashi
and Matsuyama, "An Approximate Solution for the Steiner Problem in Graphs").

The costs are those of `costs.ROUND_HUBS`, which lie on nodes. The general tree methods
see them as halves on edges, and expand a hub once they have paid half of it. Here a label holds
all of its node's cost, and two searches meet at a node that neither has expanded, so the arcs of
hubs are seldom read. For two groups the tree is a cheapest one.

Cost: a bidirectional search for each group but the first.
Invariant: a node's first label is final. A path that is not found yet has two different nodes
that are unsettled, one on each side, and so costs at least the sum of the two frontiers.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport heap_top
from wgsdb.query.core.search cimport Search, distance_to, frontier, relax, settle
from wgsdb.query.core.workspace cimport Link, is_marked
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, u32_list
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

from wgsdb.query.core.found import Found


cdef struct Junction:
    double cost
    uint32_t node


def tree_round_hubs(Graph graph, groups):
    """A tree with a node of each group, or None. `graph` ignores direction and admits them all."""
    graph = graph.replace(weight=None)
    graph.reader.ran("round-hubs")
    cdef Search inner = Search(graph), outer = Search(graph)
    cdef Vector nodes = Vector(4), edges = Vector(4)
    cdef Junction junction
    cdef double cost = 0
    sources, *rest = sorted(groups, key=len)
    while rest:
        start(inner, sources)
        start(outer, [node for group in rest for node in group])
        # A node that is in two groups joins them for nothing.
        shared = [node for node in sources if is_marked(outer.space, node)]
        junction = Junction(0, shared[0]) if shared else Junction(INFINITY, NONE)
        with nogil:
            meet(inner, outer, &junction)
        if junction.node == NONE:
            return None
        cost += junction.cost
        inner.trace(junction.node, nodes, edges)
        outer.trace(junction.node, nodes, edges)
        sources = list(dict.fromkeys(u32_list(nodes)))
        rest = [group for group in rest if set(sources).isdisjoint(group)]
    return Found(cost, sources, u32_list(edges))


def degrees(Graph graph, nodes):
    return [graph.degree(node, FORWARD) for node in nodes]


cdef int start(Search search, list nodes) except -1:
    cdef uint32_t node
    search.reset()
    for node in nodes:
        search.add_source(node, sqrt(search.graph.degree(node, FORWARD)) / 2, 0)
    return 0


cdef int meet(Search a, Search b, Junction* best) except -1 nogil:
    """The side that will have read fewer arcs after its next node goes next."""
    cdef Py_ssize_t with_a, with_b, read_a = 0, read_b = 0
    while frontier(a) + frontier(b) < best.cost:
        with_a = read_a + a.graph.degree(heap_top(a.heap), FORWARD)
        with_b = read_b + b.graph.degree(heap_top(b.heap), FORWARD)
        if with_a <= with_b:
            read_a = with_a
            advance(a, b, best)
        else:
            read_b = with_b
            advance(b, a, best)
    return 0


cdef int advance(Search search, Search other, Junction* best) except -1 nogil:
    cdef Cursor arc
    cdef double cost
    settle(search)
    open_arcs(search.graph, &arc, search.node, FORWARD)
    while next_arc(search.graph, &arc):
        if not is_marked(search.space, arc.node):
            cost = sqrt(search.graph.degree(arc.node, FORWARD))
            relax(search, arc.node, search.distance + cost, Link(search.node, arc.edge), 0)
            cost = search.distance + distance_to(other, arc.node)
            if cost < best.cost:
                best[0] = Junction(cost, arc.node)
    return 0
