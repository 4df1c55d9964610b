"""STAR's first phase: some tree, fast, from breadth-first iterators that take turns.

Each group has an iterator. A node belongs to the region of the terminal that reached it first;
where two regions touch they are joined, until one set of regions holds every group. Given a
taxonomy, the iterators climb only its edges at first, and use the rest if that is not enough.

Cost: O(m) for the m arcs read, whatever the number of terminals.
Invariant: the edges offered to the tree connect the terminals of each set of regions.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.forest cimport find_root, make_sets
from wgsdb.query.steiner.tree cimport Groups, Member, Subtree, vertex_of
from wgsdb.query.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.storage.graph cimport FORWARD, Cursor, Graph, next_arc, node_cost, open_arcs
from wgsdb.storage.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.vector cimport Vector, push, push_u32, u32s


cdef struct Region:
    # Regions are numbered as memberships are. Those of a set form a ring.
    uint32_t next
    # For a set's root: its regions, the groups that it holds, and its nodes yet to be expanded.
    uint32_t size
    uint32_t held
    uint32_t waiting


cdef struct Visit:
    uint32_t node
    uint32_t next  # In the same iterator's queue.


cdef struct Queue:
    uint32_t first
    uint32_t head
    uint32_t tail
    uint32_t hopeful  # The group's members whose component may yet hold every group.


def first_tree(Subtree tree, Graph taxonomy):
    """Make `tree` any tree that holds every group. False if there is none."""
    cdef Flood flood = Flood(tree)
    cdef bint joined
    with nogil:
        joined = flood.start()
        if not joined and taxonomy is not None:
            joined = flood.run(taxonomy, False)
        joined = (joined or flood.run(tree.graph, True)) and tree.build()
    return joined


@cython.final
cdef class Flood:
    cdef Subtree tree
    cdef Groups groups
    cdef Workspace space
    cdef IntMap holds  # Has the key (root, group) if that set holds that group.
    cdef Vector parents, region_store, queue_store, visits, turns
    cdef Region* regions
    cdef Queue* queues

    def __cinit__(self, Subtree tree):
        cdef Py_ssize_t members = tree.groups.member_store.size
        self.tree, self.groups = tree, tree.groups
        self.space, self.holds = Workspace(tree.graph.node_rows), IntMap()
        self.parents, self.region_store = Vector(4, members), Vector(sizeof(Region), members)
        self.queue_store = Vector(sizeof(Queue), tree.groups.count)
        self.visits, self.turns = Vector(sizeof(Visit)), Vector(4)
        self.regions, self.queues = <Region*>self.region_store.data, <Queue*>self.queue_store.data

    cdef int start(self) except -1 nogil:
        """Give each terminal its region. Returns 1 if one of them is a tree by itself."""
        cdef uint32_t i, group, best = NONE
        cdef uint32_t* starts = self.groups.starts
        cdef double cost, least = INFINITY
        cdef Member member
        self.tree.clear()
        make_sets(u32s(self.parents), self.parents.size)
        for group in range(self.groups.count):
            self.queues[group] = Queue(NONE, NONE, NONE, starts[group + 1] - starts[group])
        for i in range(self.parents.size):
            member = self.groups.members[i]
            self.regions[i] = Region(i, 1, 0, 0)
            self.hold(i, member.group)
            if not is_marked(self.space, member.node):
                self.reach(member.node, i, Link(NONE, NONE))
            elif self.merge(find_root(u32s(self.parents), member.next), i):
                node_cost(self.tree.graph, member.node, &cost)
                if cost <= least:
                    best, least = member.node, cost
        if best != NONE:
            self.tree.add_node(best)
        return best != NONE

    cdef int run(self, Graph graph, bint last) except -1 nogil:
        """Expand every node reached, along `graph`. Returns 1 once the groups are joined."""
        cdef Py_ssize_t i, kept
        cdef uint32_t node, root
        cdef Queue* queue
        self.rewind()
        while self.turns.size:
            kept = 0
            for i in range(self.turns.size):
                queue = &self.queues[u32s(self.turns)[i]]
                if queue.head == NONE:
                    continue
                node = (<Visit*>self.visits.data)[queue.head].node
                if self.expand(graph, node):
                    return 1
                queue.head = (<Visit*>self.visits.data)[queue.head].next
                root = self.root_of(node)
                self.regions[root].waiting -= 1
                if last and not self.regions[root].waiting and self.give_up(root):
                    return 0
                u32s(self.turns)[kept] = u32s(self.turns)[i]
                kept += 1
            self.turns.size = kept
        return 0

    cdef int rewind(self) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.parents.size):
            self.regions[i].waiting = 0
        for i in range(self.visits.size):
            self.regions[self.root_of((<Visit*>self.visits.data)[i].node)].waiting += 1
        for i in range(self.groups.count):
            self.queues[i].head = self.queues[i].first
            push_u32(self.turns, i)
        return 0

    cdef int expand(self, Graph graph, uint32_t node) except -1 nogil:
        cdef Cursor arc
        cdef uint32_t region = self.space.labels[node].origin
        open_arcs(graph, &arc, node, FORWARD)
        while next_arc(graph, &arc):
            if not is_marked(self.space, arc.node):
                self.reach(arc.node, region, Link(node, arc.edge))
            elif self.root_of(arc.node) != self.root_of(node):
                self.offer_way(node)
                self.offer_way(arc.node)
                self.tree.offer(node, arc.node, arc.edge)
                if self.merge(self.root_of(node), self.root_of(arc.node)):
                    return 1
        return 0

    cdef inline uint32_t root_of(self, uint32_t node) noexcept nogil:
        return find_root(u32s(self.parents), self.space.labels[node].origin)

    cdef int reach(self, uint32_t node, uint32_t region, Link link) except -1 nogil:
        cdef Queue* queue = &self.queues[self.groups.members[region].group]
        cdef uint32_t visit = self.visits.size
        mark(self.space, node)
        self.space.labels[node].origin, self.space.links[node] = region, link
        self.regions[self.root_of(node)].waiting += 1
        (<Visit*>push(self.visits))[0] = Visit(node, NONE)
        if queue.first == NONE:
            queue.first = visit
        else:
            (<Visit*>self.visits.data)[queue.tail].next = visit
        queue.tail = visit
        return 0

    cdef int offer_way(self, uint32_t node) except -1 nogil:
        """Offer the way back to the node's terminal, as far as it is new."""
        cdef Link link = self.space.links[node]
        cdef bint known = vertex_of(self.tree, node) != NONE
        self.tree.add_node(node)
        while link.parent != NONE and not known:
            known = vertex_of(self.tree, link.parent) != NONE
            self.tree.offer(node, link.parent, link.edge)
            node, link = link.parent, self.space.links[link.parent]
        return 0

    cdef int hold(self, uint32_t root, uint32_t group) except -1 nogil:
        cdef uint32_t* entry = map_entry(self.holds, <uint64_t>root << 32 | group)
        self.regions[root].held += entry[0] == NONE
        entry[0] = 1
        return 0

    cdef int merge(self, uint32_t root, uint32_t other) except -1 nogil:
        """Join two sets, the smaller into the larger. Returns 1 if they hold every group."""
        if self.regions[root].size < self.regions[other].size:
            root, other = other, root
        cdef Region* large = &self.regions[root]
        cdef Region* small = &self.regions[other]
        cdef uint32_t _, region = other
        for _ in range(small.size):
            self.hold(root, self.groups.members[region].group)
            region = self.regions[region].next
        u32s(self.parents)[other] = root
        large.size += small.size
        large.waiting += small.waiting
        large.next, small.next = small.next, large.next
        return large.held == self.groups.count

    cdef bint give_up(self, uint32_t root) noexcept nogil:
        """Write off a set that fills its component. True if a group has no member elsewhere."""
        cdef uint32_t _, region = root
        for _ in range(self.regions[root].size):
            self.queues[self.groups.members[region].group].hopeful -= 1
            if not self.queues[self.groups.members[region].group].hopeful:
                return True
            region = self.regions[region].next
        return False
