"""DPBF, from Ding et al., "Finding Top-k Min-Cost Connected Trees in Databases".

A state is the cheapest tree with a given root that holds a given set of groups. The cheapest
state is grown along each edge, and merged with each finished state of its root that holds none
of its groups. The first that holds them all is optimal.

Cost: O(3^g n + 2^g m log m) for g groups, and 2^g n states.
"""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport heap_min
from wgsdb.query.trees.baselines.states cimport PartialTree, PartialTrees
from wgsdb.query.trees.subtree cimport Member, Subtree
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport (
    FORWARD, Cursor, Graph, edge_cost, next_arc, node_cost, open_arcs
)

from wgsdb.query.core.budget import TooLarge

MOST_GROUPS = 31


@cython.final
cdef class BestFirstTrees:
    cdef Graph graph
    cdef Subtree tree
    cdef PartialTrees states
    cdef IntMap finished  # By node, the last of its finished states, which are chained.
    cdef uint32_t everything

    def __cinit__(self, Subtree tree):
        cdef Member member
        cdef double cost
        cdef Py_ssize_t i
        if tree.groups.count > MOST_GROUPS:
            raise TooLarge(
                f"dpbf joins at most {MOST_GROUPS} terminals, got {tree.groups.count:,}; "
                "use method 'auto' or 'star'"
            )
        self.graph, self.tree = tree.graph, tree
        self.states, self.finished = PartialTrees(tree, "dpbf"), IntMap()
        self.everything = (1u << tree.groups.count) - 1
        for i in range(tree.groups.member_store.size):
            member = tree.groups.members[i]
            node_cost(self.graph, member.node, &cost)
            self.states.improve(
                PartialTree(cost, member.node, 1u << member.group, NONE, NONE, NONE, NONE, False)
            )

    def next_tree(self, double bound):
        """Go on to the next root that holds every group. False if none costs below `bound`."""
        cdef uint32_t index
        cdef bint found = False
        with nogil:
            while not found and heap_min(self.states.heap) < bound:
                index = self.states.take()
                if index == NONE:
                    break
                if self.states.at[index].tag == self.everything:
                    self.tree.clear()
                    self.states.offer(index)
                    found = self.tree.build()
                else:
                    self.extend(index)
        return found

    cdef int extend(self, uint32_t index) except -1 nogil:
        cdef PartialTree state = self.states.at[index], other
        cdef Cursor arc
        cdef double here, there, cost
        node_cost(self.graph, state.node, &here)
        open_arcs(self.graph, &arc, state.node, FORWARD)
        while next_arc(self.graph, &arc):
            node_cost(self.graph, arc.node, &there)
            cost = state.cost + (edge_cost(self.graph, &arc) + there)
            self.states.improve(
                PartialTree(cost, arc.node, state.tag, index, arc.edge, NONE, NONE, False)
            )
        cdef uint32_t* last = map_entry(self.finished, state.node)
        cdef uint32_t both, partner = last[0]
        self.states.at[index].next, last[0] = partner, index
        while partner != NONE:
            tick(self.graph.reader, 1)
            other = self.states.at[partner]
            if not other.tag & state.tag:
                cost = state.cost + max(other.cost - here, 0)
                both = state.tag | other.tag
                self.states.improve(
                    PartialTree(cost, state.node, both, index, NONE, partner, NONE, False)
                )
            partner = other.next
        return 0
