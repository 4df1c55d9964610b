"""The tree that local search works on: a set of nodes, spanned as cheaply as can be.

First trees come from the shortest-path heuristic of Takahashi and Matsuyama, "An Approximate
Solution for the Steiner Problem in Graphs": join the nearest terminal, again and again.

Cost: O(m log m) for the m arcs at the tree's nodes to span it.
Invariant: after `span` every leaf is a terminal, and the root is the instance's first terminal.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.trees.solver.instance cimport TERMINAL, Wire, across, degree, spend
from wgsdb.query.trees.solver.spread cimport Spread, add_source, expand, nearest
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.union_find cimport find_root
from wgsdb.storage.containers.vector cimport push, u32s
from wgsdb.storage.graph.adjacency cimport Arc


@cython.final
cdef class Rooted:
    """Its cost is infinite while it does not join the terminals."""

    def __cinit__(self, Instance instance):
        self.instance, self.cost = instance, INFINITY
        self.inside_store = Vector(1, instance.node_count)
        self.joint_store = Vector(sizeof(Joint), instance.node_count)
        self.set_store = Vector(4, instance.node_count)
        self.inside, self.joints = <uint8_t*>self.inside_store.data, <Joint*>self.joint_store.data
        self.nodes, self.peeled, self.entries = Vector(4), Vector(4), Vector(sizeof(Entry))

    def load(self, Solution tree):
        """Span the nodes of a tree of this instance, or of a twin with other costs."""
        cdef Py_ssize_t i
        with nogil:
            self.clear()
            enlist(self, self.instance.terminals[0])
            for i in range(tree.edges.size):
                enlist(self, self.instance.wires[u32s(tree.edges)[i]].a)
                enlist(self, self.instance.wires[u32s(tree.edges)[i]].b)
            self.span()

    def grow(self, uint32_t start, Solution guide=None):
        """Grow from terminal number `start`, for free along `guide`, a tree of an ancestor."""
        cdef Spread spread = Spread(self.instance, None if guide is None else freed(self, guide))
        with nogil:
            self.clear()
            join_nearest(self, spread, self.instance.terminals[start])
            self.span()

    cpdef Solution solution(self):
        cdef Solution tree = Solution(self.instance, self.cost)
        cdef Py_ssize_t i
        for i in range(1, self.nodes.size):
            push_u32(tree.edges, self.joints[u32s(self.nodes)[i]].edge)
        return tree

    cdef void clear(self) noexcept nogil:
        while self.nodes.size:
            self.nodes.size -= 1
            self.inside[u32s(self.nodes)[self.nodes.size]] = False

    cdef int span(self) except -1 nogil:
        """Become the minimum spanning tree of the nodes inside, less its spare leaves."""
        self.cost = INFINITY
        sort_inner_edges(self)
        choose_edges(self)
        if peel(self) == self.instance.terminal_count:
            number(self)
        return 0


cdef Vector freed(Rooted tree, Solution guide):
    """The instance's arcs, weighing nothing where they stand for an edge of `guide`."""
    cdef Instance instance = tree.instance
    cdef Vector used = Vector(1, guide.instance.edge_count), store = instance.copy_arcs()
    cdef Vector inherited
    cdef Arc* arcs = <Arc*>store.data
    cdef Py_ssize_t i
    cdef list line = []
    for i in range(guide.edges.size):
        used.data[u32s(guide.edges)[i]] = True
    while instance is not guide.instance:
        line.append(instance)
        instance = instance.parent
    for instance in reversed(line):
        inherited = Vector(1, instance.edge_count)
        for i in range(instance.edge_count):
            inherited.data[i] = used.data[u32s(instance.heads)[i]]
        used = inherited
    for i in range(store.size):
        if used.data[arcs[i].edge]:
            arcs[i].weight = 0
    return store


cdef int join_nearest(Rooted tree, Spread spread, uint32_t node) except -1 nogil:
    cdef uint32_t step, edge, missing = tree.instance.terminal_count - 1
    enlist(tree, node)
    add_source(spread, node)
    while missing:
        node = nearest(spread)
        if node == NONE:
            break
        if tree.inside[node] or not tree.instance.roles[node] & TERMINAL:
            expand(spread, node, INFINITY)
            continue
        step = node
        while not tree.inside[step]:
            missing -= tree.instance.roles[step] & TERMINAL
            edge = spread.spots[step].edge
            enlist(tree, step)
            add_source(spread, step)
            step = across(tree.instance, edge, step)
    return 0


cdef int sort_inner_edges(Rooted tree) except -1 nogil:
    """List each node inside once, and the edges among them by cost."""
    cdef uint32_t* nodes = u32s(tree.nodes)
    cdef uint32_t node, at
    cdef Py_ssize_t i, count = 0, steps = 0
    cdef Arc* arc
    for i in range(tree.nodes.size):
        if tree.inside[nodes[i]] == 1:
            tree.inside[nodes[i]] = 2
            nodes[count] = nodes[i]
            count += 1
    tree.nodes.size, tree.entries.size = count, 0
    for i in range(count):
        node = nodes[i]
        tree.inside[node] = True
        tree.joints[node] = Joint(NONE, 0, 0, 0, 1, 0)
        u32s(tree.set_store)[node] = node
        steps += degree(tree.instance, node)
        for at in range(tree.instance.first[node], tree.instance.first[node + 1]):
            arc = &tree.instance.arcs[at]
            if arc.node < node and tree.inside[arc.node]:
                (<Entry*>push(tree.entries))[0] = Entry(
                    float_key(tree.instance.wires[arc.edge].cost), arc.edge
                )
    spend(tree.instance.effort, steps + 8 * tree.entries.size)
    return sort_entries(<Entry*>tree.entries.data, tree.entries.size)


cdef void choose_edges(Rooted tree) noexcept nogil:
    """Kruskal's algorithm. Leaves a node's degree in `spare`, and the XOR of its edges."""
    cdef uint32_t* sets = u32s(tree.set_store)
    cdef uint32_t edge, a, b
    cdef Py_ssize_t i
    cdef Wire wire
    for i in range(tree.entries.size):
        edge = (<Entry*>tree.entries.data)[i].item
        wire = tree.instance.wires[edge]
        a, b = find_root(sets, wire.a), find_root(sets, wire.b)
        if a != b:
            sets[a] = b
            tree.joints[wire.a].spare += 1
            tree.joints[wire.b].spare += 1
            tree.joints[wire.a].edge ^= edge
            tree.joints[wire.b].edge ^= edge


cdef Py_ssize_t peel(Rooted tree) except -1 nogil:
    """Take leaves off, and list those with a terminal at or below them, children first.

    Returns how many terminals are joined to the root.
    """
    cdef uint32_t* sets = u32s(tree.set_store)
    cdef uint32_t node, root = tree.instance.terminals[0]
    cdef Py_ssize_t i, joined = 1
    cdef Joint* joint
    cdef Joint* parent
    if not tree.inside[root]:
        return 0
    tree.peeled.size = 0
    for i in range(tree.nodes.size):
        node = u32s(tree.nodes)[i]
        if find_root(sets, node) != find_root(sets, root):
            continue
        while node != root and tree.joints[node].spare == 1:
            joint = &tree.joints[node]
            joint.spare, joint.parent = 0, across(tree.instance, joint.edge, node)
            parent = &tree.joints[joint.parent]
            parent.spare -= 1
            parent.edge ^= joint.edge
            if joint.children or tree.instance.roles[node] & TERMINAL:
                joined += tree.instance.roles[node] & TERMINAL
                parent.children += 1
                parent.size += joint.size
                push_u32(tree.peeled, node)
            node = joint.parent
    return joined


cdef int number(Rooted tree) except -1 nogil:
    """Keep what was peeled, number it from the root down, and add up its cost."""
    cdef uint32_t node = tree.instance.terminals[0]
    cdef Py_ssize_t i
    cdef Joint* joint
    tree.clear()
    enlist(tree, node)
    tree.joints[node].edge, tree.joints[node].spare = NONE, 1
    tree.cost = tree.instance.offset
    for i in reversed(range(tree.peeled.size)):
        node = u32s(tree.peeled)[i]
        enlist(tree, node)
        joint = &tree.joints[node]
        joint.enter = tree.joints[joint.parent].spare
        joint.spare = joint.enter + 1
        tree.joints[joint.parent].spare += joint.size
        tree.cost += tree.instance.wires[joint.edge].cost + tree.instance.own[node]
    return 0
