"""Voronoi cells around terminals, joined where they touch until they hold every group.

Cells are numbered as memberships are. The caller grows them in a workspace: a node's `origin`
is its cell, and its link leads toward that cell's terminal.

Cost: O(t log t) in all for t memberships, plus the edges offered.
Invariant: the edges offered to the tree connect the terminals of each set of cells.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from wgsdb.query.core.workspace cimport Link
from wgsdb.query.trees.subtree cimport Member, vertex_of
from wgsdb.storage.containers.intmap cimport NONE, map_entry
from wgsdb.storage.containers.union_find cimport make_sets
from wgsdb.storage.graph.view cimport node_cost


@cython.final
cdef class VoronoiCells:
    def __cinit__(self, Subtree tree, Workspace space):
        cdef Py_ssize_t count = tree.groups.member_store.size
        self.tree, self.groups, self.space, self.holds = tree, tree.groups, space, IntMap()
        self.parents, self.store = Vector(4, count), Vector(sizeof(VoronoiCell), count)
        self.cells = <VoronoiCell*>self.store.data

    cdef int start(self) except -1 nogil:
        """Join the cells of each node. Returns 1, and offers it, if one holds every group."""
        cdef uint32_t i, best = NONE
        cdef double cost, least = INFINITY
        cdef Member member
        self.tree.clear()
        self.set_count = self.parents.size
        make_sets(u32s(self.parents), self.parents.size)
        for i in range(self.parents.size):
            member = self.groups.members[i]
            self.cells[i] = VoronoiCell(i, 1, 0)
            hold(self, i, member.group)
            if member.next != NONE and merge(self, find_root(u32s(self.parents), member.next), i):
                node_cost(self.tree.graph, member.node, &cost)
                if cost <= least:
                    best, least = member.node, cost
        if best != NONE:
            self.tree.add_node(best)
        return best != NONE

    cdef int join(self, uint32_t node, uint32_t other, uint32_t edge) except -1 nogil:
        """Join two different sets by an edge. Returns 1 if they hold every group."""
        offer_way(self.tree, self.space, node)
        offer_way(self.tree, self.space, other)
        self.tree.offer(node, other, edge)
        return merge(self, set_of(self, node), set_of(self, other))


cdef int offer_way(Subtree tree, Workspace space, uint32_t node) except -1 nogil:
    """Offer the way back to the node's terminal, as far as it is new."""
    cdef Link link = space.links[node]
    cdef bint known = vertex_of(tree, node) != NONE
    while link.parent != NONE and not known:
        known = vertex_of(tree, link.parent) != NONE
        tree.offer(node, link.parent, link.edge)
        node, link = link.parent, space.links[link.parent]
    return 0


cdef int hold(VoronoiCells sets, uint32_t root, uint32_t group) except -1 nogil:
    cdef uint32_t* entry = map_entry(sets.holds, <uint64_t>root << 32 | group)
    sets.cells[root].held += entry[0] == NONE
    entry[0] = 1
    return 0


cdef int merge(VoronoiCells sets, uint32_t root, uint32_t other) except -1 nogil:
    """Put the smaller of two sets into the larger. Returns 1 if they hold every group."""
    if sets.cells[root].size < sets.cells[other].size:
        root, other = other, root
    cdef VoronoiCell* large = &sets.cells[root]
    cdef VoronoiCell* small = &sets.cells[other]
    cdef uint32_t _, cell = other
    for _ in range(small.size):
        hold(sets, root, sets.groups.members[cell].group)
        cell = sets.cells[cell].next
    u32s(sets.parents)[other] = root
    sets.set_count -= 1
    large.size += small.size
    large.next, small.next = small.next, large.next
    return large.held == sets.groups.count
