"""Spanning trees of a whole graph, read in place: the best under one blend, and its neighbours.

Cost: Borůvka's algorithm scans the edges O(log n) times; memory follows the nodes.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.union_find cimport find_root, make_sets, unite
from wgsdb.storage.containers.vector cimport Vector, doubles, push_u32, u32_list, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, admits_node, next_arc, open_arcs


cdef struct BestEdge:
    double first
    double second
    uint32_t edge
    uint32_t far


cdef struct Swap:
    double first
    double second
    uint32_t added
    uint32_t removed


def admitted_nodes(Graph graph):
    cdef Vector nodes = Vector(4)
    cdef uint32_t node
    with nogil:
        for node in range(graph.node_rows):
            tick(graph.reader, 1)
            if admits_node(graph, node):
                push_u32(nodes, node)
    return u32_list(nodes)


def best_forest(Graph graph):
    """The edges of a spanning forest of least cost, and among those of least other end."""
    cdef Vector sets = Vector(4, graph.node_rows), edges = Vector(4)
    cdef Vector choice_store = Vector(sizeof(BestEdge), graph.node_rows)
    cdef BestEdge* choices = <BestEdge*>choice_store.data
    cdef uint32_t node
    cdef Py_ssize_t before = -1
    with nogil:
        make_sets(u32s(sets), graph.node_rows)
        while edges.size > before:
            before = edges.size
            choose(graph, u32s(sets), choices)
            for node in range(graph.node_rows):
                if choices[node].edge != NONE and unite(u32s(sets), node, choices[node].far):
                    push_u32(edges, choices[node].edge)
    return sorted(u32_list(edges))


cdef int choose(Graph graph, uint32_t* sets, BestEdge* choices) except -1 nogil:
    """Find the best edge out of each set."""
    cdef Cursor arc
    cdef BestEdge* best
    cdef uint32_t node, root
    for node in range(graph.node_rows):
        choices[node] = BestEdge(INFINITY, INFINITY, NONE, NONE)
    for node in range(graph.node_rows):
        if not admits_node(graph, node):
            continue
        root = find_root(sets, node)
        best = &choices[root]
        open_arcs(graph, &arc, node, FORWARD)
        while next_arc(graph, &arc):
            if arc.cost > best.first or (arc.cost == best.first and (
                arc.other > best.second or (arc.other == best.second and arc.edge > best.edge)
            )):
                continue
            if find_root(sets, arc.node) != root:
                best[0] = BestEdge(arc.cost, arc.other, arc.edge, arc.node)
    return 0


def swaps(Graph graph, uint32_t root, list edges, bint trade_offs, Py_ssize_t most):
    """Up to `most` ways to exchange one edge of a spanning tree for another.

    Each is `(change in cost, change in the other end, edge added, edge removed)`. With
    `trade_offs`, only those that lower one of the two.
    """
    cdef Workspace tree = Workspace(graph.node_rows)
    cdef Vector others = Vector(8, graph.node_rows), order = Vector(4)
    cdef Vector changes = Vector(sizeof(Swap))
    cdef IntMap members = IntMap()
    cdef Cursor arc
    cdef uint32_t node, a, b
    cdef Swap swap
    for edge in edges:
        map_entry(members, edge)[0] = 0
    with nogil:
        hang(graph, members, root, tree, doubles(others), order)
        for node in u32s(order)[:order.size]:
            open_arcs(graph, &arc, node, FORWARD)
            while changes.size < most and next_arc(graph, &arc):
                a, b = node, arc.node
                if a > b or map_get(members, arc.edge) != NONE:
                    continue
                while a != b:
                    tick(graph.reader, 1)
                    if tree.labels[a].origin < tree.labels[b].origin:
                        a, b = b, a
                    swap.first = arc.cost - tree.labels[a].distance
                    swap.second = arc.other - doubles(others)[a]
                    swap.added, swap.removed = arc.edge, tree.links[a].edge
                    if swap.first < 0 or swap.second < 0 or not trade_offs:
                        changes.extend(&swap, 1)
                    a = tree.links[a].parent
    found = []
    for swap in (<Swap*>changes.data)[:changes.size]:
        found.append((swap.first, swap.second, swap.added, swap.removed))
    return found


cdef int hang(
    Graph graph, IntMap members, uint32_t root, Workspace tree, double* others, Vector order
) except -1 nogil:
    """Root a tree. A node's label gets the cost of the edge above it, and its depth."""
    cdef Cursor arc
    cdef uint32_t node
    cdef Py_ssize_t done = 0
    mark(tree, root)
    tree.labels[root].origin = 0
    push_u32(order, root)
    while done < order.size:
        node = u32s(order)[done]
        done += 1
        open_arcs(graph, &arc, node, FORWARD)
        while next_arc(graph, &arc):
            if not is_marked(tree, arc.node) and map_get(members, arc.edge) != NONE:
                mark(tree, arc.node)
                tree.labels[arc.node].distance, others[arc.node] = arc.cost, arc.other
                tree.labels[arc.node].origin = tree.labels[node].origin + 1
                tree.links[arc.node] = Link(node, arc.edge)
                push_u32(order, arc.node)
    return 0


def edge_list(Graph graph, list nodes, Py_ssize_t most):
    """`(cost, other end, edge, a, b)` for up to `most` edges, a and b being places in `nodes`."""
    cdef Cursor arc
    places, found = {node: place for place, node in enumerate(nodes)}, []
    for node in nodes:
        open_arcs(graph, &arc, node, FORWARD)
        while len(found) < most and next_arc(graph, &arc):
            if node < arc.node:
                found.append((arc.cost, arc.other, arc.edge, places[node], places[arc.node]))
    return found
