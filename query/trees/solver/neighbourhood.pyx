"""The part of the graph around the terminals, read by one search from all of them at once.

Every edge of a tree lies on a path between two terminals. So a tree of cost c stays within c / 2
of them, and a query that has found one need read no farther. With plain terminals it is less:
all but two of them must also pay their way out of their Voronoi cells (Polzin and Vahdati
Daneshmand, "Improved Algorithms for the Steiner Problem in Networks").

Cost: O(m log m) time and O(m) memory for the m arcs read.
Invariant: the region has every node nearer than its radius, and every edge among its nodes.
Their numbers stay the same as it grows.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search, frontier, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link, mark_done
from wgsdb.query.trees.solver.instance cimport GROUP, TERMINAL, Effort, Instance, Solution, Wire
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.union_find cimport find_root
from wgsdb.storage.containers.vector cimport Vector, doubles, push, push_u32, u32_vector, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, node_cost, open_arcs


cdef struct Site:
    double depth
    double own
    double exit  # No edge that leaves the region from here costs less.
    uint32_t exits  # How many do.
    uint32_t base  # The site of the nearest member.


cdef struct Tally:
    # Of a component: how many groups it serves, the last of them, and whether it can still grow.
    uint32_t served
    uint32_t last
    bint open


def arcs_so_far(Graph graph):
    """How many arcs the query has read since it began or resumed."""
    return graph.reader.edges


@cython.final
cdef class Region:
    """The nodes in `barred` are left out, as though the graph did not have them."""

    cdef Graph graph
    cdef readonly Effort effort
    cdef readonly Py_ssize_t arcs_read
    cdef Search search
    cdef Site* sites
    cdef Tally* tallies
    # Group i has the sites from starts[i] up to starts[i + 1] of `members`.
    cdef Vector members, starts
    # By member: the cheapest way seen that leaves its cell.
    cdef Vector radii
    cdef Vector site_store, tally_store, sets, wires, ids

    def __cinit__(self, Graph graph, groups, barred):
        cdef uint32_t node
        self.graph, self.effort = graph, Effort(graph.reader)
        self.search = Search(graph, False, False)
        self.site_store, self.tally_store = Vector(sizeof(Site)), Vector(sizeof(Tally))
        self.sets, self.wires, self.ids = Vector(4), Vector(sizeof(Wire)), Vector(4)
        self.members, self.starts, self.radii = Vector(4), Vector(4, 1), Vector(8)
        for node in barred:
            mark_done(self.search.space, node)
            self.search.space.labels[node].distance = -1
            self.search.space.labels[node].origin = NONE
        for group in groups:
            self.add_group(u32_vector(group))

    @property
    def reach(self):
        """A tree that leaves the region costs at least this."""
        return 2 * frontier(self.search) + self.ways_out()

    def covers(self, double cost):
        """Whether every tree that costs at most `cost` is inside."""
        return self.reach > cost * (1 + 1e-9) or self.reach == INFINITY

    def grow(self, double cost, double arcs):
        """Read on until trees of `cost` are covered, or `arcs` arcs have been read in all."""
        cdef double radius = (cost * (1 + 2e-9) - self.ways_out()) / 2
        with nogil:
            while self.arcs_read < arcs and frontier(self.search) <= radius:
                if not settle(self.search):
                    break
                self.take(self.search.node, self.search.distance)

    def join(self):
        """Read until the groups are joined. If they cannot be, return those that one part has."""
        cdef uint32_t group, best
        while not self.tally():
            for group in range(self.starts.size - 1):
                best = self.closed_part(group)
                if best != NONE:
                    return [i for i in range(self.starts.size - 1) if self.serves(best, i)]
            self.grow(INFINITY, 1.25 * self.arcs_read + self.members.size)
        return None

    def total(self):
        """What all of it costs, and so the most that a tree inside can."""
        cdef Py_ssize_t i
        cdef double total = 0
        for i in range(self.wires.size):
            total += (<Wire*>self.wires.data)[i].cost
        for i in range(self.site_store.size):
            total += self.sites[i].own
        return total

    def instance(self, double limit, bint relaxed=False):
        """The instance that has each tree inside that costs at most `limit`.

        If `relaxed`, one more node stands for all that is outside, and bounds hold for any tree.
        """
        cdef Instance instance = Instance(self.effort)
        cdef Vector plain = Vector(1, self.site_store.size)
        cdef uint32_t i, count = self.starts.size - 1
        instance.integral = self.graph.integral and limit * (2 * count + 1) < 2.0**52
        with nogil:
            self.tally()
            for i in range(count):
                if u32s(self.starts)[i + 1] - u32s(self.starts)[i] == 1:
                    plain.data[u32s(self.members)[u32s(self.starts)[i]]] = TERMINAL
            for i in range(self.site_store.size):
                instance.add_node(i, self.sites[i].own, plain.data[i])
            self.add_edges(instance, limit * (1 + 1e-9), relaxed)
            self.add_groups(instance, 2 * limit if limit else 1, relaxed)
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

    def edge_ids(self, edges):
        return [u32s(self.ids)[<uint32_t>edge] for edge in edges]

    def edges_with(self, ids):
        """The region's numbers for some edges of the graph, as far as it has them."""
        cdef set wanted = set(ids)
        return [edge for edge in range(self.ids.size) if u32s(self.ids)[edge] in wanted]

    def ends(self, uint32_t edge):
        return (<Wire*>self.wires.data)[edge].a, (<Wire*>self.wires.data)[edge].b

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
                    self.search.origin = self.site_store.size
                    self.take(node, 0)
                if self.search.space.labels[node].origin != NONE:
                    push_u32(self.members, self.search.space.labels[node].origin)
        return push_u32(self.starts, self.members.size)

    cdef int take(self, uint32_t node, double depth) except -1 nogil:
        """Add a node that has just been settled. Its label's `origin` keeps its site."""
        cdef uint32_t other, here = self.site_store.size
        cdef Site* site = <Site*>push(self.site_store)
        cdef Cursor arc
        cdef double cost, own = 0
        self.sites = <Site*>self.site_store.data
        site[0] = Site(depth, 0, INFINITY, 0, self.search.origin)
        node_cost(self.graph, node, &site.own)
        push_u32(self.sets, here)
        self.search.space.labels[node].origin = here
        self.arcs_read += 1
        open_arcs(self.graph, &arc, node, FORWARD)
        while next_arc(self.graph, &arc):
            self.arcs_read += 1
            node_cost(self.graph, arc.node, &own)
            cost = max(arc.cost - (site.own + own) / 2, 0) if self.graph.edge_share else 0
            if not is_settled(self.search, arc.node):
                relax(self.search, arc.node, depth + arc.cost, Link(NONE, NONE), 0)
                site.exit = min(site.exit, cost)
                site.exits += 1
                continue
            other = self.search.space.labels[arc.node].origin
            if other != NONE and other != here:
                self.link(Wire(other, here, cost), arc.edge)
        return 0

    cdef inline int link(self, Wire wire, uint32_t id) except -1 nogil:
        """Add an edge from an older site to the newest."""
        cdef Site* a = &self.sites[wire.a]
        cdef Site* b = &self.sites[wire.b]
        cdef double* radii = doubles(self.radii)
        cdef uint32_t root = find_root(u32s(self.sets), wire.a)
        u32s(self.sets)[find_root(u32s(self.sets), wire.b)] = root
        a.exits -= 1
        if a.base != b.base:
            radii[a.base] = min(radii[a.base], a.depth + wire.cost)
            radii[b.base] = min(radii[b.base], b.depth + wire.cost)
        (<Wire*>push(self.wires))[0] = wire
        return push_u32(self.ids, id)

    cdef inline Tally* part(self, uint32_t site) noexcept nogil:
        return &self.tallies[find_root(u32s(self.sets), site)]

    cdef int tally(self) except -1 nogil:
        """Count the groups of each component. Returns whether one has them all."""
        cdef uint32_t i, group, count = self.starts.size - 1
        cdef bint joined = False
        cdef Tally* part
        self.tally_store.size = 0
        self.tally_store.resize(self.site_store.size)
        self.tallies = <Tally*>self.tally_store.data
        for i in range(self.site_store.size):
            if self.sites[i].exits:
                self.part(i).open = frontier(self.search) != INFINITY
        for group in range(count):
            for i in range(u32s(self.starts)[group], u32s(self.starts)[group + 1]):
                part = self.part(u32s(self.members)[i])
                part.served += part.last != group + 1
                part.last = group + 1
                joined |= part.served == count
        return joined

    cdef uint32_t closed_part(self, uint32_t group) noexcept nogil:
        """If no member's component can grow, the member whose component serves most; else NONE."""
        cdef uint32_t i, site, best = NONE
        for i in range(u32s(self.starts)[group], u32s(self.starts)[group + 1]):
            site = u32s(self.members)[i]
            if self.part(site).open:
                return NONE
            if best == NONE or self.part(site).served > self.part(best).served:
                best = site
        return best

    cdef bint serves(self, uint32_t site, uint32_t group) noexcept nogil:
        cdef uint32_t i
        for i in range(u32s(self.starts)[group], u32s(self.starts)[group + 1]):
            if self.part(u32s(self.members)[i]) == self.part(site):
                return True
        return False

    cdef int add_edges(self, Instance instance, double limit, bint relaxed) except -1 nogil:
        cdef uint32_t edge
        cdef Wire wire
        for edge in range(self.wires.size):
            wire = (<Wire*>self.wires.data)[edge]
            if self.sites[wire.a].depth + wire.cost + self.sites[wire.b].depth <= limit:
                if relaxed or self.part(wire.a).served == self.starts.size - 1:
                    instance.add_edge(wire, edge)
        return 0

    cdef int add_groups(self, Instance instance, double toll, bint relaxed) except -1 nogil:
        cdef uint32_t i, site, group, count = self.starts.size - 1
        cdef uint32_t* starts = u32s(self.starts)
        for group in range(count):
            if starts[group + 1] - starts[group] == 1:
                continue
            instance.toll = toll
            instance.offset -= toll
            instance.add_node(NONE, 0, TERMINAL | GROUP)
            for i in range(starts[group], starts[group + 1]):
                site = u32s(self.members)[i]
                if relaxed or self.part(site).served == count:
                    instance.add_edge(Wire(site, instance.node_count - 1, toll), NONE)
        return 0

    cdef int add_outside(self, Instance instance) except -1 nogil:
        cdef double cost, radius = 0 if self.graph.node_share else frontier(self.search)
        cdef uint32_t i
        instance.add_node(NONE, 0, 0)
        for i in range(self.site_store.size):
            if self.sites[i].exits:
                cost = max(self.sites[i].exit, radius - self.sites[i].depth)
                instance.add_edge(Wire(i, instance.node_count - 1, cost), NONE)
        return 0
