"""The edges among some nodes, and the edges and neighbours of one.

Cost: linear in the arcs of those nodes.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace, is_marked, mark
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.containers.vector cimport Vector, push_u32, u32_list, u32_vector, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, admits_node, next_arc, open_arcs


def edges_among(Graph graph, nodes):
    """The ids, ascending, of the edges in view that have both ends among `nodes`."""
    cdef Vector members = u32_vector(nodes), edges = Vector(4)
    cdef Workspace inside = Workspace(graph.node_rows)
    cdef IntMap seen = IntMap()
    cdef Cursor arc
    cdef Py_ssize_t i
    with nogil:
        for i in range(members.size):
            mark(inside, u32s(members)[i])
        for i in range(members.size):
            open_arcs(graph, &arc, u32s(members)[i], FORWARD)
            while next_arc(graph, &arc):
                if is_marked(inside, arc.node):
                    add_once(edges, seen, arc.edge)
    return sorted(u32_list(edges))


def adjacent(Graph graph, uint32_t node, bint edges):
    """The distinct nodes (uint32) one arc from `node`, or the distinct `edges` of its arcs."""
    cdef Vector found = Vector(4)
    cdef IntMap seen = IntMap()
    cdef Cursor arc
    with nogil:
        if admits_node(graph, node):
            open_arcs(graph, &arc, node, FORWARD)
            while next_arc(graph, &arc):
                add_once(found, seen, arc.edge if edges else arc.node)
    return found


cdef inline int add_once(Vector items, IntMap seen, uint32_t item) except -1 nogil:
    cdef uint32_t* entry = map_entry(seen, item)
    if entry[0] == NONE:
        entry[0] = True
        push_u32(items, item)
    return 0
