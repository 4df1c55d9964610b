"""Simulated annealing on a tree's parent pointers.

Where edges cost about the same, most moves neither gain nor lose, and local search stalls on a
plateau. This moves about on it. A move hangs a subtree on a neighbour, or on a new node next to the
tree, and drops the path that then leads nowhere. A terminal that is optional may also join or
leave. Without direction the root moves often, so any edge can change.

Cost: O(degree) to try a move, and the depth of the tree to make it.
Invariant: the nodes inside form a tree whose leaves and root are terminals.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryArc, degree
from wgsdb.query.trees.solver.instance cimport TERMINAL, draw
from wgsdb.query.trees.solver.local_search.rooted cimport RootedTree, enlist
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push_u32, u32s

from wgsdb.query.trees.solver import tuning

cdef Py_ssize_t MOVES_PER_ROOT = tuning.MOVES_PER_ROOT
cdef double COOLING = tuning.COOLING


def anneal(RootedTree tree, double temperature, Py_ssize_t moves):
    """Anneal a tree that must keep all its terminals, and span the result."""
    cdef Instance instance = tree.instance
    cdef Vector prizes = Vector(8, instance.node_count)
    cdef uint32_t i, node
    for node in range(instance.node_count):
        doubles(prizes)[node] = (
            INFINITY if instance.roles[node] & TERMINAL else -instance.node_costs[node]
        )
    cdef Annealer state = Annealer(instance, prizes)
    for i in range(tree.nodes.size):
        node = u32s(tree.nodes)[i]
        state.add(node)
        if i:
            state.hang(node, tree.at[node].parent, tree.at[node].edge)
    state.run(temperature, moves)
    with nogil:
        tree.clear()
        for i in range(state.count):
            enlist(tree, state.members[i])
        tree.span()


@cython.final
cdef class Annealer:
    """`prizes` has what each node gains a tree: infinite if it must stay, negative for a cost."""

    def __cinit__(self, Instance instance, Vector prizes):
        cdef uint32_t i
        self.instance, self.backward = instance, instance.backward()
        self.prize_store, self.prizes, self.optional = prizes, doubles(prizes), Vector(4)
        self.node_store = Vector(sizeof(Attachment), instance.node_count)
        self.member_store = Vector(4, instance.node_count)
        self.at, self.members = <Attachment*>self.node_store.data, u32s(self.member_store)
        for i in range(instance.terminal_count):
            if self.prizes[instance.terminals[i]] != INFINITY:
                push_u32(self.optional, instance.terminals[i])

    cdef void add(self, uint32_t node) noexcept nogil:
        self.members[self.count] = node
        self.count += 1
        self.at[node] = Attachment(0, NONE, NONE, 0, self.count)

    cdef void hang(self, uint32_t node, uint32_t parent, uint32_t edge) noexcept nogil:
        self.at[node].parent, self.at[node].edge = parent, edge
        self.at[node].cost = self.instance.edges[edge].cost
        self.at[parent].children += 1

    cdef int run(self, double temperature, Py_ssize_t moves) except -1:
        """Try `moves` moves, cooling from `temperature` times the tree's median edge."""
        cdef Py_ssize_t move
        cdef uint32_t node
        costs = sorted([self.at[self.members[node]].cost for node in range(self.count)])
        temperature *= costs[self.count // 2]
        with nogil:
            for move in range(moves):
                if move % MOVES_PER_ROOT == 0 and not self.instance.directed:
                    node = self.instance.terminals[pick(self, self.instance.terminal_count)]
                    if self.at[node].place:
                        reroot(self, node)
                try_move(self, temperature * (1 - COOLING * move / moves))
        return 0


cdef inline uint32_t pick(Annealer tree, uint32_t count) noexcept nogil:
    return <uint32_t>(draw(tree.instance.random) * count)


cdef void reroot(Annealer tree, uint32_t node) noexcept nogil:
    cdef Attachment old = tree.at[node], upper
    tree.at[node].parent = NONE
    while old.parent != NONE:
        upper = tree.at[old.parent]
        tree.at[old.parent].children -= 1
        tree.hang(old.parent, node, old.edge)
        node, old = old.parent, upper


cdef inline int try_move(Annealer tree, double temperature) except -1 nogil:
    cdef uint32_t node, index = pick(tree, tree.count + tree.optional.size)
    spend(tree.instance.budget, 3)
    if index < tree.count:
        return try_parent(tree, tree.members[index], temperature)
    node = u32s(tree.optional)[index - tree.count]
    if not tree.at[node].place:
        return try_parent(tree, node, temperature)
    cdef uint32_t last, parent = tree.at[node].parent
    if parent == NONE or tree.at[node].children:
        return 0
    cdef double loss = tree.prizes[node] - tree.at[node].cost - freed(tree, parent, NONE, &last)
    if tolerates(tree, loss, temperature):
        drop(tree, node)
        release(tree, parent, last)
    return 0


cdef inline int try_parent(Annealer tree, uint32_t node, double temperature) except -1 nogil:
    """Try to hang a node on a random neighbour, whether either is in the tree or not."""
    cdef uint32_t last = NONE, count = degree(tree.backward, node)
    cdef uint32_t at = tree.backward.first[node] + pick(tree, count)
    cdef bint inside = tree.at[node].place
    cdef uint32_t parent = tree.at[node].parent if inside else NONE
    if not count or (inside and parent == NONE):
        return 0
    cdef MemoryArc step = tree.backward.arcs[at], anchor = step
    if parent == step.node:
        return 0
    cdef double loss = step.weight - (tree.at[node].cost if inside else tree.prizes[node])
    if not tree.at[step.node].place:
        anchor = way_in(tree, step.node, node)
        if anchor.node == NONE:
            return 0
        loss += anchor.weight - max(tree.prizes[step.node], 0)
    loss -= tree.instance.node_costs[anchor.node]
    if inside:
        loss -= freed(tree, parent, anchor.node, &last)
    if not tolerates(tree, loss, temperature) or (inside and is_below(tree, anchor.node, node)):
        return 0
    if anchor.node != step.node:
        tree.add(step.node)
        tree.hang(step.node, anchor.node, anchor.edge)
    if not inside:
        tree.add(node)
    tree.hang(node, step.node, step.edge)
    if inside:
        release(tree, parent, last)
    return 0


cdef inline bint tolerates(Annealer tree, double loss, double temperature) noexcept nogil:
    """True with a chance near exp(-loss / temperature), the same on every machine."""
    if loss <= 0:
        return True
    cdef double chance = temperature / (temperature + loss / 32)
    cdef int _
    for _ in range(5):
        chance *= chance
    return draw(tree.instance.random) < chance


cdef inline MemoryArc way_in(Annealer tree, uint32_t node, uint32_t other) noexcept nogil:
    """A random arc back from `node` to a node of the tree besides `other`, or one to NONE."""
    cdef MemoryArc* arcs = tree.backward.arcs + tree.backward.first[node]
    cdef uint32_t _, count = degree(tree.backward, node), at = pick(tree, count)
    for _ in range(count):
        if tree.at[arcs[at].node].place and arcs[at].node != other:
            return arcs[at]
        at = 0 if at + 1 == count else at + 1
    return MemoryArc(0, NONE, NONE)


cdef inline double freed(
    Annealer tree, uint32_t node, uint32_t anchor, uint32_t* last
) noexcept nogil:
    """The most to be gained by dropping the path from `node` up that has only one child.

    Sets `last` to the first node that would stay.
    """
    cdef double total = 0, most = 0
    last[0] = node
    while node != anchor and tree.at[node].children == 1:
        if tree.prizes[node] == INFINITY or tree.at[node].parent == NONE:
            break
        total += tree.at[node].cost - tree.prizes[node]
        node = tree.at[node].parent
        if total >= most:
            most, last[0] = total, node
    return most


cdef inline int is_below(Annealer tree, uint32_t node, uint32_t top) except -1 nogil:
    cdef Py_ssize_t steps = 0
    while node != top and node != NONE:
        node = tree.at[node].parent
        steps += 1
    spend(tree.instance.budget, steps // 4)
    return node == top


cdef inline void drop(Annealer tree, uint32_t node) noexcept nogil:
    tree.count -= 1
    tree.members[tree.at[node].place - 1] = tree.members[tree.count]
    tree.at[tree.members[tree.count]].place = tree.at[node].place
    tree.at[node].place = 0


cdef inline void release(Annealer tree, uint32_t node, uint32_t last) noexcept nogil:
    """Note that `node` has lost a child, and drop the path from it up to `last`."""
    while node != last:
        drop(tree, node)
        node = tree.at[node].parent
    tree.at[last].children -= 1
