from wgsdb.query.core.search cimport Search, relax
from wgsdb.query.core.workspace cimport Link
from wgsdb.storage.graph.view cimport Cursor, Graph, next_arc, open_arcs


cdef inline int next_usable(Graph graph, Cursor* arc) except -1 nogil:
    """Move to the next arc that can be part of a match, or return 0.

    A loop is a cycle. A negative arc is out of the first step's reach, or the query would have
    been refused; only searches from other steps meet one.
    """
    while next_arc(graph, arc):
        if arc.node != arc.owner and arc.cost >= 0:
            return 1
    return 0


cdef inline Py_ssize_t expand_usable(Search search) except -1 nogil:
    """Relax those arcs of the node that an unlinked search settled last, and count them."""
    cdef Cursor arc
    cdef Py_ssize_t count = 0
    open_arcs(search.graph, &arc, search.node, search.direction)
    while next_usable(search.graph, &arc):
        relax(search, arc.node, search.distance + arc.cost, Link(0, 0), 0)
        count += 1
    return count
