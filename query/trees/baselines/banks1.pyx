"""BANKS I, from Bhalotia et al., "Keyword Searching and Browsing in Databases using BANKS".

Each member of each group has a shortest-path iterator, and the one whose next node is nearest
goes next. A node that iterators of every group have visited is a root. Each later visit to it
gives a tree for every choice of one earlier visitor from each other group.

Cost: O(t m log m) for t members, and t n states.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.trees.baselines.states cimport PartialTree, PartialTrees
from wgsdb.query.trees.subtree cimport Groups, Subtree
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.vector cimport Vector, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, next_arc, open_arcs


@cython.final
cdef class BackwardSearch:
    cdef Subtree tree
    cdef Groups groups
    cdef PartialTrees states  # Tagged by membership.
    cdef IntMap visitors  # By (node, group), the last visit, which is chained to those before.
    cdef IntMap visited  # By node, how many groups have visited it, less one.
    cdef Vector choice  # A visit of each group to the current root.
    cdef uint32_t latest

    def __cinit__(self, Subtree tree):
        cdef uint32_t i
        self.tree, self.groups, self.states = tree, tree.groups, PartialTrees(tree, "banks1")
        self.visitors, self.visited, self.choice = IntMap(), IntMap(), Vector(4)
        self.latest = NONE
        for i in range(self.groups.member_store.size):
            self.states.improve(
                PartialTree(0, self.groups.members[i].node, i, NONE, NONE, NONE, NONE, False)
            )

    def next_tree(self):
        cdef Py_ssize_t i
        cdef bint found
        with nogil:
            found = self.next_choice() or self.next_root()
            if found:
                self.tree.clear()
                for i in range(self.choice.size):
                    self.states.offer(u32s(self.choice)[i])
                self.tree.build()
        return found

    cdef int next_root(self) except -1 nogil:
        cdef uint32_t group
        while True:
            if self.latest != NONE:
                self.expand(self.latest)
            self.latest = self.states.take()
            if self.latest == NONE:
                return 0
            if self.visit(self.latest) == self.groups.count:
                self.choice.resize(self.groups.count)
                for group in range(self.groups.count):
                    u32s(self.choice)[group] = self.last_visitor(group)
                return 1

    cdef bint next_choice(self) noexcept nogil:
        """Count through the choices that keep the latest visit, like an odometer."""
        cdef uint32_t group
        cdef uint32_t* choice = u32s(self.choice)
        for group in range(self.choice.size):
            if choice[group] != self.latest:
                choice[group] = self.states.at[choice[group]].next
                if choice[group] != NONE:
                    return True
                choice[group] = self.last_visitor(group)
        self.choice.size = 0
        return False

    cdef inline uint32_t last_visitor(self, uint32_t group) noexcept nogil:
        return map_get(self.visitors, <uint64_t>self.states.at[self.latest].node << 32 | group)

    cdef uint32_t visit(self, uint32_t index) except 0 nogil:
        """Record a visit. Returns how many groups have visited its node."""
        cdef PartialTree* state = &self.states.at[index]
        cdef uint64_t key = <uint64_t>state.node << 32 | self.groups.members[state.tag].group
        cdef uint32_t* last = map_entry(self.visitors, key)
        state.next, last[0] = last[0], index
        cdef uint32_t* count = map_entry(self.visited, state.node)
        count[0] += state.next == NONE  # NONE wraps round to 0.
        return count[0] + 1

    cdef int expand(self, uint32_t index) except -1 nogil:
        cdef PartialTree state = self.states.at[index]
        cdef Cursor arc
        cdef double cost
        open_arcs(self.tree.graph, &arc, state.node, FORWARD)
        while next_arc(self.tree.graph, &arc):
            cost = state.cost + arc.cost
            self.states.improve(
                PartialTree(cost, arc.node, state.tag, index, arc.edge, NONE, NONE, False)
            )
        return 0
