"""A first directed tree, from one search of the stored graph.

Cost: O(m log m) for the m arcs that are nearer to the root than the farthest group.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search, settle
from wgsdb.query.core.workspace cimport Link
from wgsdb.query.trees.subtree cimport Groups, first_membership
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, doubles, push_u32, u32_list
from wgsdb.storage.graph.view cimport Graph, node_cost


def shortest_path_tree(Graph graph, uint32_t root, Groups groups):
    """The edges of shortest paths to each group's nearest member, and each group's distance."""
    cdef Search search = Search(graph)
    cdef Vector distances = Vector(8, groups.count), edges = Vector(4)
    cdef uint32_t i, node, missing = groups.count
    cdef double own
    cdef Link* link
    with nogil:
        for i in range(groups.count):
            doubles(distances)[i] = INFINITY
        node_cost(graph, root, &own)
        search.add_source(root, own / 2, 0)
        while missing and settle(search):
            node, i = NONE, first_membership(groups, search.node)
            while i != NONE:
                if doubles(distances)[groups.members[i].group] == INFINITY:
                    doubles(distances)[groups.members[i].group] = search.distance
                    node, missing = search.node, missing - 1
                i = groups.members[i].next
            while node != NONE:  # Each link is cut as it is listed.
                link = &search.space.links[node]
                if link.parent != NONE:
                    push_u32(edges, link.edge)
                node, link.parent = link.parent, NONE
            if missing:
                search.expand()
    return u32_list(edges), [doubles(distances)[i] for i in range(groups.count)]
