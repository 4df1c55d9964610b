"""DNH: a minimum spanning tree of the terminals' distances, with each edge put back as a path.

From Kou, Markowsky and Berman, "A Fast Algorithm for Steiner Trees", built as in Mehlhorn, "A
Faster Approximation Algorithm for the Steiner Problem in Graphs": one search from all terminals,
and Kruskal's algorithm on the edges between their cells. With groups every member is a
terminal, and it ends as soon as one component holds all the groups.

Cost: O(m log m) for the m arcs read.
Invariant: a bridge that is not seen yet costs at least twice the frontier.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation, budget_of, reserve
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.search cimport Search, distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link
from wgsdb.query.trees.subtree cimport Subtree
from wgsdb.query.trees.voronoi cimport VoronoiCells, set_of
from wgsdb.storage.containers.vector cimport Vector, push
from wgsdb.storage.graph.view cimport FORWARD, Cursor, next_arc, open_arcs

# An edge between cells, and its place in the heap, with room for both to double.
cdef Py_ssize_t BRIDGE_BYTES = 56


cdef struct BoundaryEdge:
    uint32_t node
    uint32_t other
    uint32_t edge


def distance_network(Subtree tree):
    """Put the heuristic's tree in `tree`. False if the groups cannot be joined."""
    cdef Search search = Search(tree.graph)
    cdef VoronoiCells sets = VoronoiCells(tree, search.space)
    cdef Heap order = Heap()
    cdef Vector bridges = Vector(sizeof(BoundaryEdge))
    cdef Reservation held = budget_of(tree.graph.reader).reserve("use method 'star'")
    cdef BoundaryEdge bridge
    cdef uint32_t i
    cdef bint joined
    with nogil:
        for i in range(tree.groups.member_store.size):
            search.add_source(tree.groups.members[i].node, 0, i)
        joined = sets.start()
        while not joined:
            if order.size and heap_min(order) <= 2 * frontier(search):
                bridge = (<BoundaryEdge*>bridges.data)[heap_pop(order)]
                if set_of(sets, bridge.node) != set_of(sets, bridge.other):
                    joined = sets.join(bridge.node, bridge.other, bridge.edge)
            elif settle(search):
                expand(search, sets, bridges, order)
                reserve(held, BRIDGE_BYTES * bridges.size - held.size)
            else:
                break
        joined = joined and tree.build()
    return joined


cdef int expand(Search search, VoronoiCells sets, Vector bridges, Heap order) except -1 nogil:
    cdef Cursor arc
    cdef double distance
    open_arcs(search.graph, &arc, search.node, FORWARD)
    while next_arc(search.graph, &arc):
        distance = search.distance + arc.cost
        if not is_settled(search, arc.node):
            relax(search, arc.node, distance, Link(search.node, arc.edge), 0)
        elif set_of(sets, arc.node) != set_of(sets, search.node):
            heap_push(order, distance + distance_to(search, arc.node), bridges.size)
            (<BoundaryEdge*>push(bridges))[0] = BoundaryEdge(search.node, arc.node, arc.edge)
    return 0
