"""A connection tree in memory: made from any set of edges, pruned, costed and edited.

`build` takes a minimum spanning forest of the edges offered, keeps a component that holds every
group, and drops leaves until each one left is the only server of some group. One server is then
chosen to serve each group. Those nodes and the forks are fixed, and the stretches between fixed
nodes are the loose (or key) paths.

Cost: O(m log m) for m edges. Nothing here notices a timeout, so a tree can be finished after one.
Invariant: a tree's cost depends on its edges alone, not on the order in which they came.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.heap cimport heap_pop, heap_push
from wgsdb.query.core.workspace cimport mark, unmark
from wgsdb.storage.containers.intmap cimport map_entry
from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.union_find cimport make_sets, unite
from wgsdb.storage.containers.vector cimport push, push_u32, u32s
from wgsdb.storage.graph.tables cimport Ends, read_ends
from wgsdb.storage.graph.view cimport node_cost

from wgsdb.query.core.found import Found


cdef struct Offer:
    uint32_t a
    uint32_t b
    uint32_t edge


@cython.final
cdef class Groups:
    """The terminals: lists of nodes that may overlap, looked up by group or by node."""

    def __cinit__(self, groups):
        cdef uint32_t node
        cdef uint32_t* first
        self.member_store, self.start_store = Vector(sizeof(Member)), Vector(4, 1)
        self.first = IntMap()
        for group in groups:
            for node in group:
                first = map_entry(self.first, node)
                if first[0] == NONE or first[0] < u32s(self.start_store)[self.count]:
                    (<Member*>push(self.member_store))[0] = Member(node, self.count, first[0])
                    first[0] = self.member_store.size - 1
            push_u32(self.start_store, self.member_store.size)
            self.count += 1
        self.members, self.starts = <Member*>self.member_store.data, u32s(self.start_store)


@cython.final
cdef class Subtree:
    def __cinit__(self, Graph graph, Groups groups):
        self.graph, self.groups = graph, groups
        self.vertex_store, self.half_store = Vector(sizeof(Vertex)), Vector(sizeof(Half))
        self.offers, self.order = Vector(sizeof(Offer)), Vector(sizeof(Entry))
        self.spare, self.servers = Vector(4), Vector(4, groups.count)
        self.places = Workspace(graph.node_rows)
        self.leaves = Heap()

    def load(self, edges, nodes=()):
        """Become a tree within these edges and nodes. False if none holds every group."""
        cdef Ends ends
        self.clear()
        for node in nodes:
            self.add_node(node)
        for edge in edges:
            if read_ends(self.graph.tables, edge, &ends):
                self.offer(ends.source, ends.target, edge)
        return self.build() == 1

    def found(self):
        """The tree, with its edges in order of id."""
        cdef Py_ssize_t i
        nodes = [self.vertices[i].node for i in range(self.vertex_store.size)]
        edges = [self.halves[i].edge for i in range(0, self.half_store.size, 2)]
        return Found(
            self.cost(),
            [node for node in nodes if node != NONE],
            sorted([edge for edge in edges if edge != NONE]),
        )

    cdef void clear(self) noexcept nogil:
        self.vertex_store.size = self.half_store.size = self.offers.size = self.size = 0
        self.places.reset()

    cdef uint32_t add_node(self, uint32_t node) except? 0xFFFFFFFEu nogil:
        """The node's vertex, which is made if need be."""
        cdef double cost
        if not is_marked(self.places, node):
            node_cost(self.graph, node, &cost)
            (<Vertex*>push(self.vertex_store))[0] = Vertex(node, NONE, 0, NONE, 0, cost)
            self.vertices = <Vertex*>self.vertex_store.data
            mark(self.places, node)
            self.places.labels[node].origin = self.vertex_store.size - 1
            self.size += 1
        return self.places.labels[node].origin

    cdef int offer(self, uint32_t node, uint32_t other, uint32_t edge) except -1 nogil:
        """Let `build` use an edge between two nodes. Repeats, loops and cycles are fine."""
        cdef uint32_t a = self.add_node(node), b = self.add_node(other)
        (<Offer*>push(self.offers))[0] = Offer(a, b, edge)
        return 0

    cdef int build(self) except -1 nogil:
        """Make the tree. Returns 0 if no component of what was offered holds every group."""
        span(self)
        if not keep_covering_component(self):
            return 0
        self.prune()
        return 1

    cdef double cost(self) except -1 nogil:
        """The edges' costs and each node's, added in ascending order."""
        cdef Py_ssize_t i
        cdef double total = 0
        self.order.size = 0
        for i in range(0, self.half_store.size, 2):
            if self.halves[i].edge != NONE:
                (<Entry*>push(self.order))[0] = Entry(float_key(self.halves[i].cost), 0)
        for i in range(self.vertex_store.size if self.graph.node_share else 0):
            if self.vertices[i].node != NONE:
                (<Entry*>push(self.order))[0] = Entry(float_key(self.vertices[i].cost), 0)
        sort_entries(<Entry*>self.order.data, self.order.size)
        for i in range(self.order.size):
            total += key_float((<Entry*>self.order.data)[i].key)
        return total

    cdef int loose_path(self, uint32_t half, LoosePath* path, Vector halves) except -1 nogil:
        """The loose path through `half`, in its direction. Sets `halves` to its half-edges."""
        half ^= 1
        while not is_fixed(self, self.halves[half].to):
            half = onward(self, half)
        path.first, path.cost = self.halves[half].to, 0
        half ^= 1
        halves.size = 0
        while True:
            push_u32(halves, half)
            path.last = self.halves[half].to
            path.cost += self.halves[half].cost
            if is_fixed(self, path.last):
                return 0
            path.cost += self.vertices[path.last].cost
            half = onward(self, half)

    cdef uint32_t link(self, uint32_t a, uint32_t b, uint32_t edge) except? 0xFFFFFFFEu nogil:
        """Join two vertices. Returns the half-edge from `a` to `b`."""
        cdef uint32_t half = self.half_store.size
        cdef double cost = edge_cost(self.graph, edge)
        self.half_store.resize(half + 2)
        self.halves = <Half*>self.half_store.data
        self.halves[half] = Half(b, self.vertices[a].first, edge, 0, cost)
        self.halves[half + 1] = Half(a, self.vertices[b].first, edge, 0, cost)
        self.vertices[a].first, self.vertices[b].first = half, half + 1
        self.vertices[a].degree += 1
        self.vertices[b].degree += 1
        return half

    cdef void unlink(self, uint32_t half) noexcept nogil:
        detach(self, half)
        detach(self, half ^ 1)

    cdef void remove(self, uint32_t vertex) noexcept nogil:
        """Take out a vertex and its edges."""
        while self.vertices[vertex].first != NONE:
            self.unlink(self.vertices[vertex].first)
        unmark(self.places, self.vertices[vertex].node)
        self.vertices[vertex].node = NONE
        self.size -= 1

    cdef void cut_out(self, Vector halves) noexcept nogil:
        """Take out a loose path, but for its two ends."""
        cdef Py_ssize_t i
        self.unlink(u32s(halves)[0])
        for i in range(halves.size - 1):
            self.remove(self.halves[u32s(halves)[i]].to)

    cdef int add_path(self, Vector nodes, Vector edges) except -1 nogil:
        """Put in a path, whose half-edges become the last ones."""
        cdef uint32_t next, vertex = self.add_node(u32s(nodes)[0])
        cdef Py_ssize_t i
        for i in range(edges.size):
            next = self.add_node(u32s(nodes)[i + 1])
            self.link(vertex, next, u32s(edges)[i])
            vertex = next
        return 0

    cdef int prune(self) except -1 nogil:
        """Drop spare leaves and choose who serves each group. Returns how many were dropped."""
        cdef uint32_t vertex, parent, before = self.size
        forget_servers(self)
        for vertex in range(self.vertex_store.size):
            if self.vertices[vertex].node != NONE:
                count_server(self, vertex, 1)
                note_leaf(self, vertex)
        while self.leaves.size:
            vertex = heap_pop(self.leaves)
            if self.vertices[vertex].degree == 1 and not is_needed(self, vertex):
                parent = self.halves[self.vertices[vertex].first].to
                count_server(self, vertex, -1)
                self.remove(vertex)
                note_leaf(self, parent)
        choose_servers(self)
        return before - self.size


cdef double edge_cost(Graph graph, uint32_t edge) except -1 nogil:
    cdef double cost
    graph.read_edge_cost(edge, &cost)
    return cost


cdef inline uint32_t onward(Subtree tree, uint32_t half) noexcept nogil:
    """The way on from the vertex of degree two that `half` leads to."""
    cdef uint32_t first = tree.vertices[tree.halves[half].to].first
    return tree.halves[first].next if first == half ^ 1 else first


cdef void detach(Subtree tree, uint32_t half) noexcept nogil:
    cdef Vertex* owner = &tree.vertices[tree.halves[half ^ 1].to]
    cdef uint32_t* place = &owner.first
    while place[0] != half:
        place = &tree.halves[place[0]].next
    place[0] = tree.halves[half].next
    tree.halves[half].edge = NONE
    owner.degree -= 1


cdef int span(Subtree tree) except -1 nogil:
    """Kruskal's algorithm on the offers."""
    cdef Offer* offers = <Offer*>tree.offers.data
    cdef Offer offer
    cdef Py_ssize_t i
    tree.order.resize(tree.offers.size)
    cdef Entry* order = <Entry*>tree.order.data
    for i in range(tree.offers.size):
        order[i] = Entry(float_key(edge_cost(tree.graph, offers[i].edge)), i)
    sort_entries(order, tree.offers.size)
    tree.spare.resize(tree.size)
    make_sets(u32s(tree.spare), tree.size)
    for i in range(tree.offers.size):
        offer = offers[order[i].item]
        if unite(u32s(tree.spare), offer.a, offer.b):
            tree.link(offer.a, offer.b, offer.edge)
    return 0


cdef int keep_covering_component(Subtree tree) except -1 nogil:
    """Remove all but the first component that holds every group. Returns 0 if none does."""
    cdef uint32_t start, vertex, held
    cdef uint64_t before = tree.visits
    cdef Py_ssize_t i
    forget_servers(tree)
    for start in range(tree.size):
        if tree.vertices[start].visit > before:
            continue
        gather(tree, start)
        held = 0
        for i in range(tree.spare.size):
            held += count_server(tree, u32s(tree.spare)[i], 1)
        if held == tree.groups.count:
            for vertex in range(tree.vertex_store.size):
                if tree.vertices[vertex].visit != tree.visits:
                    tree.remove(vertex)
            return 1
        for i in range(tree.spare.size):
            count_server(tree, u32s(tree.spare)[i], -1)
    return 0


cdef int gather(Subtree tree, uint32_t start) except -1 nogil:
    """Put a component's vertices in `spare`, and give them a new visit number."""
    cdef Py_ssize_t done = 0
    cdef uint32_t half
    tree.visits += 1
    tree.vertices[start].visit = tree.visits
    tree.spare.size = 0
    push_u32(tree.spare, start)
    while done < tree.spare.size:
        half = tree.vertices[u32s(tree.spare)[done]].first
        done += 1
        while half != NONE:
            if tree.vertices[tree.halves[half].to].visit != tree.visits:
                tree.vertices[tree.halves[half].to].visit = tree.visits
                push_u32(tree.spare, tree.halves[half].to)
            half = tree.halves[half].next
    return 0


cdef inline int forget_servers(Subtree tree) except -1 nogil:
    tree.servers.size = 0
    return tree.servers.resize(tree.groups.count)


cdef uint32_t count_server(Subtree tree, uint32_t vertex, int change) noexcept nogil:
    """Add `change` to the count of each of its groups. Returns how many had no server."""
    cdef uint32_t gained = 0, i = first_membership(tree.groups, tree.vertices[vertex].node)
    while i != NONE:
        gained += u32s(tree.servers)[tree.groups.members[i].group] == 0
        u32s(tree.servers)[tree.groups.members[i].group] += change
        i = tree.groups.members[i].next
    return gained


cdef bint is_needed(Subtree tree, uint32_t vertex) noexcept nogil:
    """Whether it is the only server of some group."""
    cdef uint32_t i = first_membership(tree.groups, tree.vertices[vertex].node)
    while i != NONE and u32s(tree.servers)[tree.groups.members[i].group] != 1:
        i = tree.groups.members[i].next
    return i != NONE


cdef int note_leaf(Subtree tree, uint32_t vertex) except -1 nogil:
    """Queue a leaf for dropping: those in no group first, then the dearest."""
    cdef Vertex* leaf = &tree.vertices[vertex]
    if leaf.degree != 1:
        return 0
    if first_membership(tree.groups, leaf.node) == NONE:
        return heap_push(tree.leaves, -INFINITY, vertex)
    return heap_push(tree.leaves, -leaf.cost - tree.halves[leaf.first].cost, vertex)


cdef void choose_servers(Subtree tree) noexcept nogil:
    """Give each group to one server, if possible one that is fixed anyway."""
    cdef uint32_t vertex, group, i
    cdef Vertex* server
    cdef int turn
    for turn in range(2):
        for vertex in range(tree.vertex_store.size):
            server = &tree.vertices[vertex]
            if turn == 0:
                server.serves = NONE
            if server.node == NONE or server.serves != NONE:
                continue
            if turn == 0 and server.degree == 2 and not is_needed(tree, vertex):
                continue
            i = first_membership(tree.groups, server.node)
            while i != NONE:
                group = tree.groups.members[i].group
                if u32s(tree.servers)[group]:
                    u32s(tree.servers)[group] = 0
                    server.serves = group if server.serves == NONE else <uint32_t>SEVERAL
                i = tree.groups.members[i].next
