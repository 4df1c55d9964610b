"""The cheapest path between the two parts of a tree that is cut at a loose path.

After Algorithm 2 of Kasneci et al., "STAR: Steiner-Tree Approximation in Relationship Graphs",
which `paper` has as printed. A search runs from each part, the one whose fringe has fewer arcs
going next, until their frontiers add up to the weight to beat. Lists sorted by weight are cut
short, and the larger part is not even listed until its turn comes.

Cost: O(s + m log m) for the s nodes of the smaller part and the m arcs read.
Invariant: a path that is not found yet costs at least both frontiers and one more arc.
"""

cimport cython

from wgsdb.query.core.search cimport distance_to, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link, is_marked
from wgsdb.query.paths.shortest cimport trace_meeting
from wgsdb.query.trees.subtree cimport Groups, vertex_of
from wgsdb.storage.containers.intmap cimport NONE, map_get
from wgsdb.storage.containers.vector cimport push_u32, u32s
from wgsdb.storage.graph.view cimport (
    FORWARD, Cursor, edge_cost, next_arc, node_cost, open_arcs, skip_list
)


@cython.final
cdef class Reconnector:
    def __cinit__(self, Subtree tree):
        self.tree, self.graph = tree, tree.graph
        self.near_search, self.far_search = Search(tree.graph), Search(tree.graph)
        self.lists = Vector(4)
        self.nodes, self.edges = Vector(4), Vector(4)
        if self.graph.edge_share and not self.graph.other_share:
            self.least_arc = self.graph.edge_share * max(self.graph.least_weight, 0)

    cdef int find(self, LoosePath path, Vector halves, bint swap, double bound) except -1 nogil:
        """Look for a replacement of `path` that costs less than `bound`. Returns 1 if found.

        With `swap`, its first vertex is a leaf that any member of its group may replace.
        """
        self.near_search.reset()
        self.far_search.reset()
        self.best, self.near_end, self.far_started = bound, NONE, False
        self.fringes[0] = self.fringes[1] = 0
        split(self, self.tree, path, halves, swap)
        if swap:
            start_from_group(self, self.tree.groups, self.tree.vertices[path.first].serves)
        else:
            start_from(self, self.near_search, self.near)
        while is_open(self):
            if self.fringes[0] <= far_fringe(self):
                advance_level(self, self.near_search, self.far_search, FAR)
            elif self.far_started:
                advance_level(self, self.far_search, self.near_search, NEAR)
            else:
                list_far(self)
                start_from(self, self.far_search, self.far)
        if self.near_end == NONE:
            return 0
        trace(self)
        return 1


cdef int split(
    Reconnector cut, Subtree tree, LoosePath path, Vector halves, bint swap
) except -1 nogil:
    """Walk both parts at the same pace. The one that ends first is the near one."""
    cdef Py_ssize_t i
    tree.visits += 3
    cut.freed = tree.visits
    for i in range(halves.size):
        tree.vertices[tree.halves[u32s(halves)[i]].to].visit = cut.freed
    cut.lists.reserve(2 * <Py_ssize_t>tree.size)
    cut.near = Part(u32s(cut.lists), cut.freed - 1, 0, 0, 0)
    cut.far = Part(u32s(cut.lists) + tree.size, cut.freed - 2, 0, 0, 0)
    enter(tree, &cut.far, path.last)
    if swap:
        tree.vertices[path.first].visit = cut.freed
        return 0
    enter(tree, &cut.near, path.first)
    while cut.near.done < cut.near.size and cut.far.done < cut.far.size:
        walk(tree, &cut.near if cut.near.work <= cut.far.work else &cut.far, cut.freed - 2)
    if cut.near.done < cut.near.size:
        cut.near, cut.far = cut.far, cut.near
    return 0


cdef inline void enter(Subtree tree, Part* part, uint32_t vertex) noexcept nogil:
    tree.vertices[vertex].visit = part.visit
    part.vertices[part.size] = vertex
    part.size += 1
    part.work += tree.vertices[vertex].degree


cdef inline void walk(Subtree tree, Part* part, uint64_t recent) noexcept nogil:
    """Enter the next vertex's neighbours, unless their visit is `recent` or later."""
    cdef uint32_t half = tree.vertices[part.vertices[part.done]].first
    part.done += 1
    while half != NONE:
        if tree.vertices[tree.halves[half].to].visit < recent:
            enter(tree, part, tree.halves[half].to)
        half = tree.halves[half].next


cdef inline Side side_of(Reconnector cut, uint32_t vertex) noexcept nogil:
    if vertex == NONE or cut.tree.vertices[vertex].visit == cut.freed:
        return OUTSIDE
    return NEAR if cut.tree.vertices[vertex].visit == cut.near.visit else FAR


cdef inline int reach(
    Reconnector cut, Search search, uint32_t node, double distance, Link link
) except -1 nogil:
    cdef bint is_new = not is_marked(search.space, node)
    if relax(search, node, distance, link, 0) and is_new:
        cut.fringes[search is cut.far_search] += cut.graph.degree(node, FORWARD)
    return 0


cdef int start_from(Reconnector cut, Search search, Part part) except -1 nogil:
    cdef Py_ssize_t i
    for i in range(part.size):
        reach(cut, search, cut.tree.vertices[part.vertices[i]].node, 0, Link(NONE, NONE))
    return 0


cdef void list_far(Reconnector cut) noexcept nogil:
    while cut.far.done < cut.far.size:
        walk(cut.tree, &cut.far, cut.freed - 2)
    cut.far_started = True


cdef int start_from_group(Reconnector cut, Groups groups, uint32_t group) except -1 nogil:
    cdef uint32_t i, node
    cdef double cost
    for i in range(groups.starts[group], groups.starts[group + 1]):
        node = groups.members[i].node
        cost = 0
        if side_of(cut, vertex_of(cut.tree, node)) == OUTSIDE:
            node_cost(cut.graph, node, &cost)
        elif cut.best > 0:
            cut.best, cut.near_end, cut.far_end, cut.bridge = 0, node, NONE, NONE
        reach(cut, cut.near_search, node, cost / 2, Link(NONE, NONE))
    return 0


cdef inline double far_frontier(Reconnector cut) noexcept nogil:
    return frontier(cut.far_search) if cut.far_started else 0


cdef inline Py_ssize_t far_fringe(Reconnector cut) noexcept nogil:
    return cut.fringes[1] if cut.far_started else 2 * (cut.tree.size - cut.near.size)


cdef inline double unpaid(Reconnector cut, uint32_t node) except? -1 nogil:
    """Half a node's cost, unless the tree keeps it and so has paid for it."""
    cdef double cost = 0
    if side_of(cut, vertex_of(cut.tree, node)) == OUTSIDE:
        node_cost(cut.graph, node, &cost)
    return cost / 2


cdef inline bint is_open(Reconnector cut) noexcept nogil:
    return frontier(cut.near_search) + far_frontier(cut) + cut.least_arc < cut.best


cdef int advance_level(Reconnector cut, Search search, Search other, Side goal) except -1 nogil:
    """Expand all the nodes at the least distance, since only that moves the frontier."""
    cdef double level = frontier(search)
    while frontier(search) == level and is_open(cut):
        advance(cut, search, other, goal)
    return 0


cdef int advance(Reconnector cut, Search search, Search other, Side goal) except -1 nogil:
    """Expand one node, and note the best meeting with the other side."""
    cdef Cursor arc
    cdef uint32_t vertex
    cdef double cost, distance, rest
    cdef double ahead = far_frontier(cut) if goal == FAR else frontier(other)
    cdef double beyond = cut.least_arc + ahead
    cdef bint by_weight = cut.graph.ascending
    settle(search)
    cut.fringes[goal == NEAR] -= cut.graph.degree(search.node, FORWARD)
    cdef double own = unpaid(cut, search.node)
    open_arcs(cut.graph, &arc, search.node, FORWARD)
    while next_arc(cut.graph, &arc):
        if by_weight and search.distance + arc.cost + ahead >= cut.best:
            skip_list(&arc)  # The rest of this list is no lighter.
            continue
        if cut.banned is not None and map_get(cut.banned, arc.edge) != NONE:
            continue
        vertex = vertex_of(cut.tree, arc.node)
        if goal == FAR and side_of(cut, vertex) == NEAR:
            continue
        cost = arc.cost
        if cut.graph.node_share:
            cost = edge_cost(cut.graph, &arc) + own + unpaid(cut, arc.node)
        distance = search.distance + cost
        rest = 0 if side_of(cut, vertex) == goal else distance_to(other, arc.node)
        if distance + rest < cut.best:
            cut.best, cut.bridge = distance + rest, arc.edge
            cut.near_end = search.node if goal == FAR else arc.node
            cut.far_end = arc.node if goal == FAR else search.node
        if distance + beyond < cut.best:
            reach(cut, search, arc.node, distance, Link(search.node, arc.edge))
    return 0


cdef int trace(Reconnector cut) except -1 nogil:
    """Write out the best path, without any loop that edges of no cost would allow."""
    cdef uint32_t node = cut.far_end
    cut.nodes.size = cut.edges.size = 0
    while node != NONE:
        if is_settled(cut.near_search, node):
            cut.near_end = node
            cut.bridge, cut.far_end = far_link(cut, node).edge, far_link(cut, node).parent
        node = far_link(cut, node).parent
    if cut.far_started and cut.far_end != NONE:
        trace_meeting(cut.far_search, None, cut.far_end, cut.nodes, cut.edges)
    elif cut.far_end != NONE:
        push_u32(cut.nodes, cut.far_end)
    if cut.far_end != NONE:
        push_u32(cut.edges, cut.bridge)
    return cut.near_search.trace(cut.near_end, cut.nodes, cut.edges)


cdef inline Link far_link(Reconnector cut, uint32_t node) noexcept nogil:
    return cut.far_search.space.links[node] if cut.far_started else Link(NONE, NONE)
