"""The cheapest replacements of all the loose paths of a large tree, in one pass.

Each node near the tree belongs to the region of its nearest vertex. A replacement crosses from
a region of one part to a region of the other, once the regions inside the loose path itself are
shared out again. From Uchoa and Werneck, "Fast Local Search for the Steiner Problem in Graphs".

Cost: O(m log m) for the m arcs within half the heaviest loose path of the tree.
"""

cimport cython

from wgsdb.query.core.search cimport distance_to, is_settled, relax, settle
from wgsdb.query.core.workspace cimport Link
from wgsdb.query.trees.subtree cimport is_fixed
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.union_find cimport find_root, make_sets
from wgsdb.storage.containers.vector cimport push, push_u32, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, next_arc, open_arcs


cdef struct Resident:
    uint32_t node
    uint32_t next


@cython.final
cdef class Screen:
    def __cinit__(self, Subtree tree):
        self.tree, self.store, self.order = tree, Vector(sizeof(Rooted)), Vector(4)
        self.shortcuts, self.sorting = Vector(sizeof(Shortcut)), Vector(sizeof(Entry))
        self.parents, self.regions = Vector(4), Vector(sizeof(Resident))
        self.nearest = Search(tree.graph, linked=False)
        self.repair = Search(tree.graph, linked=False)

    cdef int run(self) except -1 nogil:
        cdef Py_ssize_t i
        hang(self, self.tree, self.parents)
        find_regions(self, self.nearest, measure(self, self.tree))
        cover(self)
        for i in range(1, self.order.size):
            if self.at[u32s(self.order)[i]].region != NONE:
                share_out(self, self.repair, u32s(self.order)[i])
        return 0


cdef int hang(Screen screen, Subtree tree, Vector stack) except -1 nogil:
    """Root the tree at a fixed vertex, and rank the vertices depth first."""
    cdef uint32_t half, vertex = 0
    screen.store.resize(tree.vertex_store.size)
    screen.at = <Rooted*>screen.store.data
    while tree.vertices[vertex].node == NONE or not is_fixed(tree, vertex):
        vertex += 1
    screen.at[vertex].up = screen.at[vertex].upper = NONE
    screen.order.size = stack.size = 0
    push_u32(stack, vertex)
    while stack.size:
        stack.size -= 1
        vertex = u32s(stack)[stack.size]
        screen.at[vertex].rank, screen.at[vertex].size = screen.order.size, 1
        screen.at[vertex].lower, screen.at[vertex].region = vertex, NONE
        screen.at[vertex].cost = 0
        push_u32(screen.order, vertex)
        half = tree.vertices[vertex].first
        while half != NONE:
            if half != screen.at[vertex].up:
                screen.at[tree.halves[half].to].up = half ^ 1
                screen.at[tree.halves[half].to].upper = (
                    vertex if is_fixed(tree, vertex) else screen.at[vertex].upper
                )
                push_u32(stack, tree.halves[half].to)
            half = tree.halves[half].next
    return 0


cdef double measure(Screen screen, Subtree tree) noexcept nogil:
    """Add up sizes and loose paths from the leaves. Returns the heaviest path's cost."""
    cdef Py_ssize_t i
    cdef uint32_t parent
    cdef Rooted* vertex
    cdef Rooted* path
    cdef double heaviest = 0
    for i in range(screen.order.size - 1, 0, -1):
        vertex = &screen.at[u32s(screen.order)[i]]
        parent, path = tree.halves[vertex.up].to, &screen.at[vertex.lower]
        screen.at[parent].size += vertex.size
        path.cost += tree.halves[vertex.up].cost
        if parent != vertex.upper:
            screen.at[parent].lower = vertex.lower
            path.cost += tree.vertices[parent].cost
        path.best.cost = path.cost
        heaviest = max(heaviest, path.cost)
    return heaviest


cdef inline bint is_below(Screen screen, uint32_t vertex, uint32_t top) noexcept nogil:
    return <uint32_t>(screen.at[vertex].rank - screen.at[top].rank) < screen.at[top].size


cdef inline bint is_inside(Screen screen, uint32_t vertex, uint32_t lower) noexcept nogil:
    return vertex != lower and screen.at[vertex].lower == lower


cdef int find_regions(Screen screen, Search search, double heaviest) except -1 nogil:
    """Search from the whole tree, and keep the shortcuts between regions."""
    cdef Py_ssize_t i
    cdef uint32_t vertex
    cdef Cursor arc
    cdef Shortcut way
    cdef Rooted* path
    search.reset()
    search.limit = heaviest / 2
    screen.shortcuts.size = screen.regions.size = 0
    for i in range(screen.order.size):  # The tree has paid for its nodes, which arcs charge for.
        vertex = u32s(screen.order)[i]
        search.add_source(
            screen.tree.vertices[vertex].node, -screen.tree.vertices[vertex].cost / 2, vertex
        )
    while settle(search):
        vertex = screen.at[search.origin].lower
        path = &screen.at[vertex]
        if vertex != search.origin and search.distance <= path.cost / 2:
            (<Resident*>push(screen.regions))[0] = Resident(search.node, path.region)
            path.region = screen.regions.size - 1
        open_arcs(search.graph, &arc, search.node, FORWARD)
        while next_arc(search.graph, &arc):
            if not is_settled(search, arc.node):
                relax(search, arc.node, search.distance + arc.cost, Link(NONE, NONE), 0)
                continue
            way = shortcut(search, search, &arc)
            if way.cost < heaviest and screen.at[way.a].lower != screen.at[way.b].lower:
                (<Shortcut*>push(screen.shortcuts))[0] = way
    return 0


cdef inline Shortcut shortcut(Search search, Search beyond, Cursor* arc) noexcept nogil:
    """The way over an arc, from the node settled last to one that `beyond` has settled."""
    cdef double cost = search.distance + arc.cost + distance_to(beyond, arc.node)
    return Shortcut(cost, search.origin, beyond.space.labels[arc.node].origin)


cdef int cover(Screen screen) except -1 nogil:
    """Give each loose path the cheapest shortcut that goes round the whole of it."""
    cdef Shortcut* ways = <Shortcut*>screen.shortcuts.data
    cdef Shortcut way
    cdef Py_ssize_t i
    cdef uint32_t a, b
    screen.sorting.resize(screen.shortcuts.size)
    cdef Entry* order = <Entry*>screen.sorting.data
    for i in range(screen.shortcuts.size):
        order[i] = Entry(float_key(ways[i].cost), i)
    sort_entries(order, screen.shortcuts.size)
    screen.parents.resize(screen.store.size)
    make_sets(u32s(screen.parents), screen.store.size)
    for i in range(screen.shortcuts.size):
        way = ways[order[i].item]
        a, b = end_toward(screen, way.a, way.b), end_toward(screen, way.b, way.a)
        climb(screen, a, b, way)
        climb(screen, b, a, way)
    return 0


cdef inline uint32_t end_toward(Screen screen, uint32_t vertex, uint32_t other) noexcept nogil:
    """The first fixed vertex on the way from `vertex` to `other`."""
    cdef uint32_t lower = screen.at[vertex].lower
    return lower if lower == vertex or is_below(screen, other, lower) else screen.at[vertex].upper


cdef void climb(Screen screen, uint32_t vertex, uint32_t other, Shortcut way) noexcept nogil:
    """Offer `way` to the paths up to the common ancestor, skipping those that had an offer."""
    vertex = find_root(u32s(screen.parents), vertex)
    while not is_below(screen, other, vertex):
        if way.cost < screen.at[vertex].best.cost:
            screen.at[vertex].best = way
        u32s(screen.parents)[vertex] = screen.at[vertex].upper
        vertex = find_root(u32s(screen.parents), vertex)


cdef inline bint stays(Screen screen, uint32_t node, uint32_t lower) noexcept nogil:
    """Whether a node is in a region that outlasts the loose path above `lower`."""
    return is_settled(screen.nearest, node) and not is_inside(
        screen, screen.nearest.space.labels[node].origin, lower
    )


cdef int share_out(Screen screen, Search search, uint32_t lower) except -1 nogil:
    """Let the other regions grow into those inside a loose path, and see where the parts meet."""
    cdef Rooted* path = &screen.at[lower]
    cdef Resident resident = Resident(NONE, path.region)
    cdef Cursor arc
    cdef Shortcut way
    search.reset()
    search.limit = path.best.cost / 2
    while resident.next != NONE:
        resident = (<Resident*>screen.regions.data)[resident.next]
        open_arcs(search.graph, &arc, resident.node, FORWARD)
        while next_arc(search.graph, &arc):
            if stays(screen, arc.node, lower):
                search.add_source(
                    resident.node, distance_to(screen.nearest, arc.node) + arc.cost,
                    screen.nearest.space.labels[arc.node].origin
                )
    while settle(search):
        open_arcs(search.graph, &arc, search.node, FORWARD)
        while next_arc(search.graph, &arc):
            if stays(screen, arc.node, lower):
                way = shortcut(search, screen.nearest, &arc)
            elif is_settled(search, arc.node):
                way = shortcut(search, search, &arc)
            else:
                relax(search, arc.node, search.distance + arc.cost, Link(NONE, NONE), 0)
                continue
            if way.cost < path.best.cost and (
                is_below(screen, way.a, lower) != is_below(screen, way.b, lower)
            ):
                path.best = way
    return 0
