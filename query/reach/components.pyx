"""Connected components; in a view that follows direction, strongly connected ones.

Those are found as Kosaraju and Sharir do: flood against the arcs, starting from the nodes
that a depth-first search along them left last.
Cost: O(m) for the m arcs read.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace, is_done, is_marked, mark_done
from wgsdb.query.reach.walk cimport depth_first
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push_u32, u32s
from wgsdb.storage.graph.view cimport BACKWARD, Cursor, Graph, admits_node, next_arc, open_arcs


def component_of(Graph graph, uint32_t node):
    """The nodes (uint32) of one component; none if the filter leaves `node` out."""
    cdef Workspace seen = Workspace(graph.node_rows)
    cdef Vector members = Vector(4), stack = Vector(1)
    with nogil:
        if admits_node(graph, node):
            if graph.directed:
                depth_first(graph, seen, stack, node, NONE, None)
            flood(graph, seen, node, members)
    return members


def all_components(Graph graph):
    """Every node (uint32), a component at a time, and where each component ends (uint32)."""
    cdef Workspace seen = Workspace(graph.node_rows)
    cdef Vector members = Vector(4), ends = Vector(4), finished = Vector(4), stack = Vector(1)
    cdef uint32_t node
    cdef Py_ssize_t i
    with nogil:
        if graph.directed:
            for node in range(graph.node_rows):
                if not is_marked(seen, node) and admits_node(graph, node):
                    depth_first(graph, seen, stack, node, NONE, finished)
        for i in range(finished.size if graph.directed else graph.node_rows):
            node = u32s(finished)[finished.size - 1 - i] if graph.directed else i
            if not is_done(seen, node) and admits_node(graph, node):
                flood(graph, seen, node, members)
                push_u32(ends, members.size)
    return members, ends


cdef int flood(Graph graph, Workspace seen, uint32_t start, Vector members) except -1 nogil:
    """Append the nodes, not yet done, that reach `start`. With direction, only marked ones."""
    cdef Cursor arc
    cdef Py_ssize_t done = members.size
    mark_done(seen, start)
    push_u32(members, start)
    while done < members.size:
        open_arcs(graph, &arc, u32s(members)[done], BACKWARD)
        done += 1
        while next_arc(graph, &arc):
            if not is_done(seen, arc.node) and (not graph.directed or is_marked(seen, arc.node)):
                mark_done(seen, arc.node)
                push_u32(members, arc.node)
    return 0
