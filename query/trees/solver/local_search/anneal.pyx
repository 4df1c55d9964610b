"""Simulated annealing on a tree's parent pointers.

Where edges cost about the same, most moves neither gain nor lose, and local search stalls on a
plateau. This moves about on it. A move hangs a subtree on a neighbour, or on a new node next to the
tree, and drops the path that then leads nowhere. The root moves often, so any edge can change.

Cost: O(degree) to try a move, and the depth of the tree to make it.
Invariant: the nodes inside form a tree whose leaves and root are terminals.
"""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryArc, degree
from wgsdb.query.trees.solver.instance cimport TERMINAL, Instance, draw
from wgsdb.query.trees.solver.local_search.rooted cimport RootedTree, enlist
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, u32s

from wgsdb.query.trees.solver import tuning

cdef Py_ssize_t MOVES_PER_ROOT = tuning.MOVES_PER_ROOT
cdef double COOLING = tuning.COOLING


cdef struct Attachment:
    double cost  # Of the edge to the parent.
    uint32_t parent
    uint32_t children
    uint32_t place  # One more than its position in `members`; 0 if it is not in the tree.


def anneal(RootedTree tree, double temperature, Py_ssize_t moves):
    """Try `moves` moves, cooling from `temperature` times the median edge; span the result."""
    cdef Annealer state = Annealer(tree)
    cdef Py_ssize_t move, count = tree.nodes.size
    costs = sorted([state.at[state.members[move]].cost for move in range(count)])
    temperature *= costs[count // 2]
    with nogil:
        for move in range(moves):
            if move % MOVES_PER_ROOT == 0:
                state.reroot(tree.instance.terminals[state.pick(tree.instance.terminal_count)])
            state.try_move(temperature * (1 - COOLING * move / moves))
        tree.clear()
        for move in range(state.count):
            enlist(tree, state.members[move])
        tree.span()


@cython.final
cdef class Annealer:
    cdef Instance instance
    cdef Attachment* at
    cdef uint32_t* members
    cdef uint32_t count
    cdef Vector node_store, member_store

    def __cinit__(self, RootedTree tree):
        cdef uint32_t i, node
        self.instance = tree.instance
        self.node_store = Vector(sizeof(Attachment), self.instance.node_count)
        self.member_store = Vector(4, self.instance.node_count)
        self.at, self.members = <Attachment*>self.node_store.data, u32s(self.member_store)
        for i in range(tree.nodes.size):
            node = u32s(tree.nodes)[i]
            self.add(node)
            if i:
                self.hang(
                    node, tree.at[node].parent, self.instance.edges[tree.at[node].edge].cost
                )

    cdef inline uint32_t pick(self, uint32_t count) noexcept nogil:
        return <uint32_t>(draw(self.instance.random) * count)

    cdef inline void add(self, uint32_t node) noexcept nogil:
        self.members[self.count] = node
        self.count += 1
        self.at[node] = Attachment(0, NONE, 0, self.count)

    cdef inline void hang(self, uint32_t node, uint32_t parent, double cost) noexcept nogil:
        self.at[node].parent, self.at[node].cost = parent, cost
        self.at[parent].children += 1

    cdef void reroot(self, uint32_t node) noexcept nogil:
        cdef Attachment old = self.at[node], above
        self.at[node].parent = NONE
        while old.parent != NONE:
            above = self.at[old.parent]
            self.at[old.parent].children -= 1
            self.hang(old.parent, node, old.cost)
            node, old = old.parent, above

    cdef int try_move(self, double temperature) except -1 nogil:
        cdef uint32_t node = self.members[self.pick(self.count)]
        cdef uint32_t parent = self.at[node].parent
        cdef MemoryArc step = self.instance.arcs[
            self.instance.first[node] + self.pick(degree(self.instance, node))
        ]
        cdef MemoryArc anchor = step
        cdef double loss = step.weight - self.at[node].cost
        spend(self.instance.budget, 3)
        if parent == NONE or parent == step.node:
            return 0
        if not self.at[step.node].place:
            anchor = self.way_in(step.node, node)
            if anchor.node == NONE:
                return 0
            loss += anchor.weight
        loss -= self.instance.node_costs[anchor.node] + self.freed(parent, anchor.node)
        if loss > 0 and not self.tolerates(loss, temperature) or self.is_below(anchor.node, node):
            return 0
        if anchor.node != step.node:
            self.add(step.node)
            self.hang(step.node, anchor.node, self.instance.edges[anchor.edge].cost)
        self.hang(node, step.node, self.instance.edges[step.edge].cost)
        self.release(parent)
        return 0

    cdef inline bint tolerates(self, double loss, double temperature) noexcept nogil:
        """True with a chance near exp(-loss / temperature), the same on every machine."""
        cdef double chance = temperature / (temperature + loss / 32)
        cdef int _
        for _ in range(5):
            chance *= chance
        return draw(self.instance.random) < chance

    cdef inline MemoryArc way_in(self, uint32_t node, uint32_t other) noexcept nogil:
        """A random arc from `node` to a node of the tree besides `other`, or one to NONE."""
        cdef MemoryArc* arcs = self.instance.arcs + self.instance.first[node]
        cdef uint32_t _, count = degree(self.instance, node), at = self.pick(count)
        for _ in range(count):
            if self.at[arcs[at].node].place and arcs[at].node != other:
                return arcs[at]
            at = 0 if at + 1 == count else at + 1
        return MemoryArc(0, NONE, NONE)

    cdef inline double freed(self, uint32_t node, uint32_t anchor) noexcept nogil:
        """The cost of the path from `node` up that is there only for one child."""
        cdef double total = 0
        while node != anchor and self.at[node].children == 1:
            if self.instance.roles[node] & TERMINAL:
                break
            total += self.at[node].cost + self.instance.node_costs[node]
            node = self.at[node].parent
        return total

    cdef inline int is_below(self, uint32_t node, uint32_t top) except -1 nogil:
        cdef Py_ssize_t steps = 0
        while node != top and node != NONE:
            node = self.at[node].parent
            steps += 1
        spend(self.instance.budget, steps // 4)
        return node == top

    cdef inline void release(self, uint32_t node) noexcept nogil:
        """Note that `node` has lost a child, and drop what then leads nowhere."""
        self.at[node].children -= 1
        while not (self.at[node].children or self.instance.roles[node] & TERMINAL):
            self.count -= 1
            self.members[self.at[node].place - 1] = self.members[self.count]
            self.at[self.members[self.count]].place = self.at[node].place
            self.at[node].place = 0
            node = self.at[node].parent
            self.at[node].children -= 1
