"""STAR's first phase: some tree, fast, from breadth-first iterators that take turns.

Each group has an iterator, and a node belongs to the cell of the terminal that reached it
first. Given a taxonomy, the iterators climb only its edges at first, from source to target
even in an undirected graph, and use the rest if that does not join the groups.

Cost: O(m) for the m arcs read, whatever the number of terminals.
"""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.query.trees.subtree cimport Groups, Subtree
from wgsdb.query.trees.voronoi cimport VoronoiCells, set_of
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.tables cimport Ends, read_ends
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

cdef enum:
    LAST_ROUNDS = 16


cdef struct QueueEntry:
    uint32_t node
    uint32_t next  # In the same iterator's queue.


cdef struct GroupQueue:
    uint32_t first
    uint32_t head
    uint32_t tail
    uint32_t hopeful  # The group's members whose component may yet hold every group.


def first_tree(Subtree tree, Graph taxonomy):
    """Make `tree` any tree that holds every group. False if there is none."""
    cdef Flood flood = Flood(tree)
    cdef bint joined
    with nogil:
        joined = flood.sets.start()
        if not joined and taxonomy is not None:
            joined = flood.run(taxonomy, True)
        joined = (joined or flood.run(tree.graph, False)) and tree.build()
    return joined


def largest_part(Subtree tree, Py_ssize_t few=0):
    """The positions of the groups in the component that holds the most; among equals, the first.

    Once there can be no tree and at most `few` groups are left, it reads little more, and takes
    those to be in one component.
    """
    cdef Flood flood = Flood(tree)
    cdef Groups groups = tree.groups
    cdef Py_ssize_t patience = LAST_ROUNDS
    cdef uint32_t i, root
    cdef bint joined
    with nogil:
        joined = flood.sets.start() or flood.run(tree.graph, False)
        while not joined and patience and flood.sets.set_count - flood.closed > 1:
            flood.round(tree.graph, False)
            patience -= groups.count - flood.hopeless <= few
    if joined:
        return list(range(groups.count))
    cdef dict parts = {}
    for i in range(groups.member_store.size):
        root = set_of(flood.sets, groups.members[i].node)
        key = NONE if u32s(flood.waiting)[root] else root
        parts.setdefault(key, set()).add(groups.members[i].group)
    return sorted(max(parts.values(), key=len))


@cython.final
cdef class Flood:
    cdef Groups groups
    cdef Workspace space
    cdef VoronoiCells sets
    cdef Vector queue_store, visits, turns
    cdef Vector waiting  # By set, how many of its nodes are yet to be expanded.
    cdef GroupQueue* queues
    # How many sets fill their components, and how many groups have members only in those.
    cdef Py_ssize_t closed, hopeless

    def __cinit__(self, Subtree tree):
        cdef uint32_t i
        cdef uint32_t* starts = tree.groups.starts
        self.groups, self.space = tree.groups, Workspace(tree.graph.node_rows)
        self.sets = VoronoiCells(tree, self.space)
        self.queue_store = Vector(sizeof(GroupQueue), self.groups.count)
        self.queues = <GroupQueue*>self.queue_store.data
        self.visits, self.turns, self.waiting = Vector(sizeof(QueueEntry)), Vector(4), Vector(4)
        for i in range(self.groups.count):
            self.queues[i] = GroupQueue(NONE, NONE, NONE, starts[i + 1] - starts[i])
        for i in range(starts[self.groups.count]):
            if not is_marked(self.space, self.groups.members[i].node):
                self.reach(self.groups.members[i].node, i, Link(NONE, NONE))

    cdef int run(self, Graph graph, bint climbing) except -1 nogil:
        """Expand every node reached, along `graph`. Returns 1 once the groups are joined."""
        self.rewind()
        while self.turns.size and not self.hopeless:
            if self.round(graph, climbing):
                return 1
        return 0

    cdef int round(self, Graph graph, bint climbing) except -1 nogil:
        """Give each iterator one turn. Returns 1 once the groups are joined."""
        cdef Py_ssize_t i, kept = 0
        cdef uint32_t node, root
        cdef GroupQueue* queue
        for i in range(self.turns.size):
            queue = &self.queues[u32s(self.turns)[i]]
            if queue.head == NONE:
                continue
            node = (<QueueEntry*>self.visits.data)[queue.head].node
            if self.expand(graph, node, climbing):
                return 1
            queue.head = (<QueueEntry*>self.visits.data)[queue.head].next
            root = set_of(self.sets, node)
            if not climbing and not u32s(self.waiting)[root]:
                self.close(root)
            u32s(self.turns)[kept] = u32s(self.turns)[i]
            kept += 1
        self.turns.size = kept
        return 0

    cdef int rewind(self) except -1 nogil:
        cdef Py_ssize_t i
        self.waiting.size = 0
        self.waiting.resize(self.groups.member_store.size)
        for i in range(self.visits.size):
            u32s(self.waiting)[set_of(self.sets, (<QueueEntry*>self.visits.data)[i].node)] += 1
        for i in range(self.groups.count):
            self.queues[i].head = self.queues[i].first
            push_u32(self.turns, i)
        return 0

    cdef int expand(self, Graph graph, uint32_t node, bint climbing) except -1 nogil:
        cdef Cursor arc
        cdef Ends ends
        cdef uint32_t root = set_of(self.sets, node), waiting = u32s(self.waiting)[root] - 1
        open_arcs(graph, &arc, node, FORWARD)
        while next_arc(graph, &arc):
            if climbing and not graph.directed:
                if read_ends(graph.tables, arc.edge, &ends) and ends.source != node:
                    continue
            if not is_marked(self.space, arc.node):
                self.reach(arc.node, self.space.labels[node].origin, Link(node, arc.edge))
                waiting += 1
            elif set_of(self.sets, arc.node) != root:
                waiting += u32s(self.waiting)[set_of(self.sets, arc.node)]
                if self.sets.join(node, arc.node, arc.edge):
                    return 1
                root = set_of(self.sets, node)
        u32s(self.waiting)[root] = waiting
        return 0

    cdef int reach(self, uint32_t node, uint32_t cell, Link link) except -1 nogil:
        cdef GroupQueue* queue = &self.queues[self.groups.members[cell].group]
        cdef uint32_t visit = self.visits.size
        mark(self.space, node)
        self.space.labels[node].origin, self.space.links[node] = cell, link
        (<QueueEntry*>push(self.visits))[0] = QueueEntry(node, NONE)
        if queue.first == NONE:
            queue.first = visit
        else:
            (<QueueEntry*>self.visits.data)[queue.tail].next = visit
        queue.tail = visit
        return 0

    cdef void close(self, uint32_t root) noexcept nogil:
        """Write off a set that fills its component."""
        cdef uint32_t _, cell = root
        cdef GroupQueue* queue
        self.closed += 1
        for _ in range(self.sets.cells[root].size):
            queue = &self.queues[self.groups.members[cell].group]
            queue.hopeful -= 1
            self.hopeless += not queue.hopeful
            cell = self.sets.cells[cell].next
