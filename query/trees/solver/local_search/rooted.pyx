"""The tree that local search works on: a set of nodes, spanned as cheaply as can be.

First trees come from the shortest-path heuristic of Takahashi and Matsuyama, "An Approximate
Solution for the Steiner Problem in Graphs": join the nearest terminal, again and again.

Cost: O(m log m) for the m arcs at the tree's nodes to span it.
Invariant: after `span` every leaf is a terminal, and the root is the instance's first terminal.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryEdge, across, degree
from wgsdb.query.core.spread cimport Spread, add_source, expand, nearest
from wgsdb.query.trees.solver.instance cimport TERMINAL
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.union_find cimport find_root, unite
from wgsdb.storage.containers.vector cimport push, u32s


@cython.final
cdef class RootedTree:
    """Its cost is infinite while it does not join the terminals."""

    def __cinit__(self, Instance instance):
        self.instance, self.cost = instance, INFINITY
        self.inside_store = Vector(1, instance.node_count)
        self.node_store = Vector(sizeof(TreeNode), instance.node_count)
        self.set_store = Vector(4, instance.node_count)
        self.inside, self.at = <uint8_t*>self.inside_store.data, <TreeNode*>self.node_store.data
        self.nodes, self.peeled, self.entries = Vector(4), Vector(4), Vector(sizeof(Entry))

    def load(self, Solution tree):
        """Span the nodes of a tree of this instance, or of a twin with other costs."""
        cdef Py_ssize_t i
        with nogil:
            self.clear()
            enlist(self, self.instance.terminals[0])
            for i in range(tree.edges.size):
                enlist(self, self.instance.edges[u32s(tree.edges)[i]].a)
                enlist(self, self.instance.edges[u32s(tree.edges)[i]].b)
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
            push_u32(tree.edges, self.at[u32s(self.nodes)[i]].edge)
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


cdef Vector freed(RootedTree tree, Solution guide):
    """The instance's arcs, weighing nothing where they stand for an edge of `guide`."""
    cdef Instance instance = tree.instance
    cdef Vector used = Vector(1, guide.instance.edge_count), store = instance.copy_arcs()
    cdef Vector inherited
    cdef MemoryArc* arcs = <MemoryArc*>store.data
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


cdef int join_nearest(RootedTree tree, Spread spread, uint32_t node) except -1 nogil:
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
            edge = spread.labels[step].edge
            enlist(tree, step)
            add_source(spread, step)
            step = across(tree.instance, edge, step)
    return 0


cdef int sort_inner_edges(RootedTree tree) except -1 nogil:
    """List each node inside once, and the edges among them by cost."""
    cdef uint32_t* nodes = u32s(tree.nodes)
    cdef uint32_t node, at
    cdef Py_ssize_t i, count = 0, steps = 0
    cdef MemoryArc* arc
    for i in range(tree.nodes.size):
        if tree.inside[nodes[i]] == 1:
            tree.inside[nodes[i]] = 2
            nodes[count] = nodes[i]
            count += 1
    tree.nodes.size, tree.entries.size = count, 0
    for i in range(count):
        node = nodes[i]
        tree.inside[node] = True
        tree.at[node] = TreeNode(NONE, 0, 0, 0, 1, 0)
        u32s(tree.set_store)[node] = node
        steps += degree(tree.instance, node)
        for at in range(tree.instance.first[node], tree.instance.first[node + 1]):
            arc = &tree.instance.arcs[at]
            if arc.node < node and tree.inside[arc.node]:
                (<Entry*>push(tree.entries))[0] = Entry(
                    float_key(tree.instance.edges[arc.edge].cost), arc.edge
                )
    spend(tree.instance.budget, steps + 8 * tree.entries.size)
    return sort_entries(<Entry*>tree.entries.data, tree.entries.size)


cdef void choose_edges(RootedTree tree) noexcept nogil:
    """Kruskal's algorithm. Leaves a node's degree in `scratch`, and the XOR of its edges."""
    cdef uint32_t* sets = u32s(tree.set_store)
    cdef uint32_t edge
    cdef Py_ssize_t i
    cdef MemoryEdge ends
    for i in range(tree.entries.size):
        edge = (<Entry*>tree.entries.data)[i].item
        ends = tree.instance.edges[edge]
        if unite(sets, ends.a, ends.b):
            tree.at[ends.a].scratch += 1
            tree.at[ends.b].scratch += 1
            tree.at[ends.a].edge ^= edge
            tree.at[ends.b].edge ^= edge


cdef Py_ssize_t peel(RootedTree tree) except -1 nogil:
    """Take leaves off, and list those with a terminal at or below them, children first.

    Returns how many terminals are joined to the root.
    """
    cdef uint32_t* sets = u32s(tree.set_store)
    cdef uint32_t node, root = tree.instance.terminals[0]
    cdef Py_ssize_t i, joined = 1
    cdef TreeNode* entry
    cdef TreeNode* parent
    if not tree.inside[root]:
        return 0
    tree.peeled.size = 0
    for i in range(tree.nodes.size):
        node = u32s(tree.nodes)[i]
        if find_root(sets, node) != find_root(sets, root):
            continue
        while node != root and tree.at[node].scratch == 1:
            entry = &tree.at[node]
            entry.scratch, entry.parent = 0, across(tree.instance, entry.edge, node)
            parent = &tree.at[entry.parent]
            parent.scratch -= 1
            parent.edge ^= entry.edge
            if entry.children or tree.instance.roles[node] & TERMINAL:
                joined += tree.instance.roles[node] & TERMINAL
                parent.children += 1
                parent.size += entry.size
                push_u32(tree.peeled, node)
            node = entry.parent
    return joined


cdef int number(RootedTree tree) except -1 nogil:
    """Keep what was peeled, number it from the root down, and add up its cost."""
    cdef uint32_t node = tree.instance.terminals[0]
    cdef Py_ssize_t i
    cdef TreeNode* entry
    tree.clear()
    enlist(tree, node)
    tree.at[node].edge, tree.at[node].scratch = NONE, 1
    tree.cost = tree.instance.offset
    for i in reversed(range(tree.peeled.size)):
        node = u32s(tree.peeled)[i]
        enlist(tree, node)
        entry = &tree.at[node]
        entry.enter = tree.at[entry.parent].scratch
        entry.scratch = entry.enter + 1
        tree.at[entry.parent].scratch += entry.size
        tree.cost += tree.instance.edges[entry.edge].cost + tree.instance.node_costs[node]
    return 0
