"""The random walk behind PageRank: it leaves a node by each arc in proportion to its strength.

Invariant: a loop is one way out of its node, whether or not direction is followed.
"""

from wgsdb.storage.graph.view cimport FORWARD, next_arc, open_arcs

from wgsdb.storage.errors import QueryError


cdef int total_strength(Graph graph, uint32_t node, double* total) except -1 nogil:
    """Add up the strengths of a node's arcs. If that comes to 0, the node has no way out."""
    cdef Cursor arc
    total[0] = 0
    open_arcs(graph, &arc, node, FORWARD)
    while next_arc(graph, &arc):
        if arc.cost < 0:
            with gil:
                raise QueryError(
                    f"a strength must be 0 or more, but edge {arc.edge} has "
                    f"{graph.weight_name} {arc.cost:.15g}"
                )
        total[0] += strength_of(graph, &arc)
    return 0
