"""The part of the graph around the terminals, read by one search from all of them at once.

Every edge of a tree lies on a path between two terminals. So a tree of cost c stays within c / 2
of them, and a query that has found one need read no farther. With plain terminals it is less:
all but two of them must also pay their way out of their Voronoi cells (Polzin and Vahdati
Daneshmand, "Improved Algorithms for the Steiner Problem in Networks").

In a view that follows direction it grows from one root, and a tree of cost c stays within c.

Cost: O(m log m) time and O(m) memory for the m arcs read.
Invariant: the region has every node nearer than its radius, and every edge among its nodes.
Their numbers stay the same as it grows.
"""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport budget_of, reserve
from wgsdb.query.core.search cimport frontier, is_settled, relax, settle
from wgsdb.query.core.tolerance cimport above
from wgsdb.query.core.workspace cimport Link, mark_done
from wgsdb.query.trees.solver.instance cimport GROUP, TERMINAL, Solution
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.union_find cimport find_root, unite
from wgsdb.storage.containers.vector cimport doubles, push, push_u32, u32_vector, u32s
from wgsdb.storage.graph.view cimport (
    BACKWARD, FORWARD, Cursor, edge_cost, next_arc, node_cost, open_arcs
)

from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.instance import EXACT

# What an arc that is read takes up, with the instances made from it.
cdef Py_ssize_t ARC_BYTES = 128


def arcs_so_far(Graph graph):
    """How many arcs the query has read since it began or resumed."""
    return graph.reader.edges


@cython.final
cdef class Region:
    """The nodes in `barred` are left out, as though the graph did not have them."""

    def __cinit__(self, Graph graph, groups, barred):
        cdef uint32_t node
        self.graph, self.budget, self.random = graph, budget_of(graph.reader), RandomStream()
        self.held = self.budget.reserve("name fewer nodes, or ones that are nearer together")
        self.search = Search(graph, False, False)
        self.node_store, self.tally_store = Vector(sizeof(RegionNode)), Vector(sizeof(Tally))
        self.sets, self.edges, self.ids = Vector(4), Vector(sizeof(MemoryEdge)), Vector(4)
        self.members, self.starts, self.radii = Vector(4), Vector(4, 1), Vector(8)
        self.numbers = Vector(4)
        for node in barred:
            mark_done(self.search.space, node)
            self.search.space.labels[node].distance = -1
            self.search.space.labels[node].origin = NONE
        for group in groups:
            self.add_group(u32_vector(group))

    @property
    def reach(self):
        """A tree that leaves the region costs at least this, but for rounding."""
        return self.radius if self.graph.directed else 2 * self.radius + self.ways_out()

    @property
    def radius(self):
        return frontier(self.search)

    @property
    def most_arcs(self):
        """How many arcs it may read in all, within `max_memory`."""
        return (self.held.size + self.budget.memory_left) // ARC_BYTES

    def covers(self, double cost):
        """Whether every tree that costs at most `cost` is inside."""
        return self.reach > above(cost, self.graph.integral) or self.reach == INFINITY

    def grow(self, double cost, double arcs):
        """Read on until trees of `cost` are covered, or `arcs` or `most_arcs` have been read."""
        cost = above(cost, self.graph.integral)
        read_on(self, 1 if self.graph.directed else 2, self.ways_out(), cost, arcs)

    def widen(self, double radius, double arcs):
        """Likewise, until it has every node within `radius`."""
        read_on(self, 1, 0, radius, arcs)

    def add_sources(self, nodes):
        """Add a group for each node, before it has grown. May raise `TooLarge`."""
        for node in nodes:
            if self.arcs_read > self.most_arcs:
                self.refuse()
            self.add_group(u32_vector([node]))

    def refuse(self):
        """Raise `TooLarge`."""
        self.held.refuse()

    def join(self):
        """Read until the groups are joined. False if they cannot be. May raise `TooLarge`."""
        cdef uint32_t group
        while not self.tally():
            for group in range(self.starts.size - 1):
                if self.is_shut_in(group):
                    return False
            if self.arcs_read >= self.most_arcs:
                self.refuse()
            self.grow(INFINITY, tuning.JOIN_GROWTH * self.arcs_read + self.members.size)
        return True

    def total(self):
        """What all of it costs, and so the most that a tree inside can."""
        cdef Py_ssize_t i
        cdef double total = 0
        for i in range(self.edges.size):
            total += (<MemoryEdge*>self.edges.data)[i].cost
        for i in range(self.node_store.size):
            total += self.nodes[i].cost
        return total

    def least_cost(self):
        """No tree that costs anything costs less than this."""
        cdef Py_ssize_t i
        cdef double cost, least = self.reach
        for i in range(self.edges.size):
            cost = (<MemoryEdge*>self.edges.data)[i].cost
            least = min(least, cost or INFINITY)
        for i in range(self.node_store.size):
            least = min(least, self.nodes[i].cost or INFINITY)
        return least

    def instance(self, double limit, bint relaxed=False):
        """The instance that has each tree inside that costs at most `limit`.

        If `relaxed`, one more node stands for all that is outside, and bounds hold for any tree.
        """
        cdef Instance instance = Instance(self.budget)
        cdef Vector plain = Vector(1, self.node_store.size)
        cdef uint32_t i, count = self.starts.size - 1
        instance.integral = self.graph.integral and limit * (2 * count + 1) < EXACT
        instance.random = self.random
        cdef double big_m = max(2 * limit, 1 if instance.integral else DBL_MIN)
        with nogil:
            self.tally()
            for i in range(count):
                if u32s(self.starts)[i + 1] - u32s(self.starts)[i] == 1:
                    plain.data[u32s(self.members)[u32s(self.starts)[i]]] = TERMINAL
            for i in range(self.node_store.size):
                instance.add_node(i, self.nodes[i].cost, plain.data[i])
            self.add_edges(instance, above(limit, instance.integral), relaxed)
            self.add_groups(instance, big_m, relaxed)
            if relaxed:
                self.add_outside(instance)
            instance.seal()
        return instance

    def edges_of(self, Solution tree):
        """The region's numbers for the edges of a tree of any instance that derives from it."""
        tree = tree.lifted()
        cdef uint32_t* heads = u32s(tree.instance.heads)
        cdef uint32_t* edges = u32s(tree.edges)
        return [heads[edges[i]] for i in range(tree.edges.size) if heads[edges[i]] != NONE]

    def edges_in(self, Instance part):
        """Likewise for all the edges of an instance that only leaves out some of the first's."""
        cdef uint32_t* heads = u32s(part.parent.heads)
        return [edge for i in part.edge_names() if (edge := heads[<uint32_t>i]) != NONE]

    def node_numbers(self, nodes):
        return [u32s(self.numbers)[<uint32_t>node] for node in nodes]

    def edge_ids(self, edges):
        return [u32s(self.ids)[<uint32_t>edge] for edge in edges]

    def edges_with(self, ids):
        """The region's numbers for some edges of the graph, as far as it has them."""
        cdef set wanted = set(ids)
        return [edge for edge in range(self.ids.size) if u32s(self.ids)[edge] in wanted]

    def ends(self, uint32_t edge):
        return (<MemoryEdge*>self.edges.data)[edge].a, (<MemoryEdge*>self.edges.data)[edge].b

    def ways_out(self):
        """The least that all but two terminals pay to leave their cells. It never falls."""
        cdef double way, total = 0, longest = 0, second = 0
        cdef Py_ssize_t i, count = self.starts.size - 1
        if self.graph.node_share or not self.members.size == self.radii.size == count:
            return 0
        for i in range(count):
            way = min(doubles(self.radii)[i], frontier(self.search))
            total += min(way, second)
            longest, second = max(longest, way), max(second, min(longest, way))
        return total

    cdef int add_group(self, Vector nodes) except -1:
        cdef Py_ssize_t i
        cdef uint32_t node
        with nogil:
            for i in range(nodes.size):
                node = u32s(nodes)[i]
                if not is_settled(self.search, node):
                    self.search.space.labels[node].distance = 0
                    mark_done(self.search.space, node)
                    (<double*>push(self.radii))[0] = INFINITY
                    self.search.origin = self.node_store.size
                    self.take(node, 0)
                if self.search.space.labels[node].origin != NONE:
                    push_u32(self.members, self.search.space.labels[node].origin)
        return push_u32(self.starts, self.members.size)

    cdef int take(self, uint32_t node, double depth) except -1 nogil:
        """Add a node that has just been settled. Its label's `origin` keeps its number."""
        cdef uint32_t other, here = self.node_store.size
        cdef RegionNode* entry = <RegionNode*>push(self.node_store)
        cdef Cursor arc
        cdef double cost
        self.nodes = <RegionNode*>self.node_store.data
        entry[0] = RegionNode(depth, 0, INFINITY, 0, self.search.origin)
        node_cost(self.graph, node, &entry.cost)
        push_u32(self.sets, here)
        push_u32(self.numbers, node)
        self.search.space.labels[node].origin = here
        self.arcs_read += 1
        open_arcs(self.graph, &arc, node, FORWARD)
        while next_arc(self.graph, &arc):
            self.arcs_read += 1
            cost = edge_cost(self.graph, &arc)
            if not is_settled(self.search, arc.node):
                relax(self.search, arc.node, depth + arc.cost, Link(NONE, NONE), 0)
                entry.exit = min(entry.exit, cost)
                entry.exits += 1
                continue
            other = self.search.space.labels[arc.node].origin
            if other != NONE and other != here and self.graph.directed:
                self.link(MemoryEdge(here, other, cost), arc.edge)
            elif other != NONE and other != here:
                self.nodes[other].exits -= 1
                self.link(MemoryEdge(other, here, cost), arc.edge)
        if not self.graph.directed:
            return 0
        open_arcs(self.graph, &arc, node, BACKWARD)
        while next_arc(self.graph, &arc):
            if arc.node != node and is_settled(self.search, arc.node):
                other = self.search.space.labels[arc.node].origin
                self.nodes[other].exits -= 1
                self.link(MemoryEdge(other, here, edge_cost(self.graph, &arc)), arc.edge)
        return 0

    cdef int link(self, MemoryEdge ends, uint32_t id) except -1 nogil:
        cdef RegionNode* a = &self.nodes[ends.a]
        cdef RegionNode* b = &self.nodes[ends.b]
        cdef double* radii = doubles(self.radii)
        unite(u32s(self.sets), ends.b, ends.a)
        if a.base != b.base:
            radii[a.base] = min(radii[a.base], a.depth + ends.cost)
            radii[b.base] = min(radii[b.base], b.depth + ends.cost)
        (<MemoryEdge*>push(self.edges))[0] = ends
        return push_u32(self.ids, id)

    cdef Tally* part(self, uint32_t node) noexcept nogil:
        return &self.tallies[find_root(u32s(self.sets), node)]

    cdef int tally(self) except -1 nogil:
        """Count the groups of each component. Returns whether one has them all."""
        cdef uint32_t i, group, count = self.starts.size - 1
        cdef bint joined = False
        cdef Tally* part
        self.tally_store.size = 0
        self.tally_store.resize(self.node_store.size)
        self.tallies = <Tally*>self.tally_store.data
        for i in range(self.node_store.size):
            if self.nodes[i].exits:
                self.part(i).open = frontier(self.search) != INFINITY
        for group in range(count):
            for i in range(u32s(self.starts)[group], u32s(self.starts)[group + 1]):
                part = self.part(u32s(self.members)[i])
                part.served += part.last != group + 1
                part.last = group + 1
                joined |= part.served == count
        return joined

    cdef bint is_shut_in(self, uint32_t group) noexcept nogil:
        """Whether no member's component can grow."""
        cdef uint32_t i
        for i in range(u32s(self.starts)[group], u32s(self.starts)[group + 1]):
            if self.part(u32s(self.members)[i]).open:
                return False
        return True

    cdef int add_edges(self, Instance instance, double limit, bint relaxed) except -1 nogil:
        cdef uint32_t edge
        cdef MemoryEdge ends
        for edge in range(self.edges.size):
            ends = (<MemoryEdge*>self.edges.data)[edge]
            if self.nodes[ends.a].depth + ends.cost + self.nodes[ends.b].depth <= limit:
                if relaxed or self.part(ends.a).served == self.starts.size - 1:
                    instance.add_edge(ends, edge)
        return 0

    cdef int add_groups(self, Instance instance, double big_m, bint relaxed) except -1 nogil:
        cdef uint32_t i, node, group, count = self.starts.size - 1
        cdef uint32_t* starts = u32s(self.starts)
        for group in range(count):
            if starts[group + 1] - starts[group] == 1:
                continue
            instance.big_m = big_m
            instance.offset -= big_m
            instance.scale += big_m
            instance.add_node(NONE, 0, TERMINAL | GROUP)
            for i in range(starts[group], starts[group + 1]):
                node = u32s(self.members)[i]
                if relaxed or self.part(node).served == count:
                    instance.add_edge(MemoryEdge(node, instance.node_count - 1, big_m), NONE)
        return 0

    cdef int add_outside(self, Instance instance) except -1 nogil:
        cdef double cost, radius = 0 if self.graph.node_share else frontier(self.search)
        cdef uint32_t i
        instance.add_node(NONE, 0, 0)
        for i in range(self.node_store.size):
            if self.nodes[i].exits:
                cost = max(self.nodes[i].exit, radius - self.nodes[i].depth)
                instance.add_edge(MemoryEdge(i, instance.node_count - 1, cost), NONE)
        return 0


cdef int read_on(Region region, double factor, double term, double cost, double arcs) except -1:
    """Read while `factor` times the radius, plus `term`, is at most `cost`."""
    arcs = min(arcs, region.most_arcs)
    with nogil:
        while region.arcs_read < arcs and factor * frontier(region.search) + term <= cost:
            if not settle(region.search):
                break
            region.take(region.search.node, region.search.distance)
    cdef Py_ssize_t more = ARC_BYTES * region.arcs_read - region.held.size
    return reserve(region.held, min(more, region.budget.memory_left))
