"""Refusing to add up negative values.

A search may stop before it meets a negative edge that would have changed its answer. So if a
column holds one, or an expression may yield one, everything within reach is looked at first.
Cost: nothing where the bounds of the columns rule one out; otherwise one traversal.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace, is_marked, mark
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push_u32, u32s
from wgsdb.storage.graph.view cimport (
    FORWARD, Cursor, Graph, admits_node, edge_cost, next_arc, node_cost, open_arcs
)

from wgsdb.storage.errors import QueryError


def refuse_negative(Graph graph, starts):
    """Raise `QueryError` if a negative cost can be reached from the nodes `starts`."""
    if not graph.may_be_negative:
        return
    cdef Workspace seen = Workspace(graph.node_rows)
    cdef Vector stack = Vector(4)
    cdef uint32_t node = NONE, edge = NONE
    for node in starts:
        if admits_node(graph, node) and not is_marked(seen, node):
            mark(seen, node)
            push_u32(stack, node)
    with nogil:
        node = find_negative(graph, seen, stack, &edge)
    if edge != NONE:
        value, name = graph.edge_weights([edge])[0], graph.weight_name
        leave = f"low=0, on={name!r}"
        if not isinstance(graph.weight, str):
            leave = "where=" + repr(f"({name}) >= 0")
        raise QueryError(
            f"edge {edge} has the negative {name} {value:.15g}, which cannot be added up; "
            f"use another column, or have a query leave such edges out with {leave}"
        )
    if node != NONE:
        raise QueryError(
            f"node {graph.tables.ids.key(node)!r} has a negative cost, which cannot be added up"
        )


cdef uint32_t find_negative(
    Graph graph, Workspace seen, Vector stack, uint32_t* edge
) except? 0 nogil:
    """The node at which a negative cost was met, or NONE. Sets `edge` if it was an edge's."""
    cdef Cursor arc
    cdef uint32_t node
    cdef double value
    while stack.size:
        stack.size -= 1
        node = u32s(stack)[stack.size]
        node_cost(graph, node, &value)
        if value < 0:
            return node
        open_arcs(graph, &arc, node, FORWARD)
        while next_arc(graph, &arc):
            if edge_cost(graph, &arc) < 0:
                edge[0] = arc.edge
                return node
            if not is_marked(seen, arc.node):
                mark(seen, arc.node)
                push_u32(stack, arc.node)
    return NONE
