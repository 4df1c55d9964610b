"""STAR's first phase: some tree, fast, from breadth-first iterators that take turns.

Each group has an iterator, and a node belongs to the region of the terminal that reached it
first. Given a taxonomy, the iterators climb only its edges at first, from source to target
even in an undirected graph, and use the rest if that does not join the groups.

Cost: O(m) for the m arcs read, whatever the number of terminals.
"""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.query.trees.subtree cimport Groups, Subtree
from wgsdb.query.trees.voronoi cimport Regions, set_of
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.tables cimport Ends, read_ends
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs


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
        joined = flood.sets.start()
        if not joined and taxonomy is not None:
            joined = flood.run(taxonomy, True)
        joined = (joined or flood.run(tree.graph, False)) and tree.build()
    return joined


@cython.final
cdef class Flood:
    cdef Groups groups
    cdef Workspace space
    cdef Regions sets
    cdef Vector queue_store, visits, turns
    cdef Vector waiting  # By set, how many of its nodes are yet to be expanded.
    cdef Queue* queues

    def __cinit__(self, Subtree tree):
        cdef uint32_t i
        cdef uint32_t* starts = tree.groups.starts
        self.groups, self.space = tree.groups, Workspace(tree.graph.node_rows)
        self.sets = Regions(tree, self.space)
        self.queue_store = Vector(sizeof(Queue), self.groups.count)
        self.queues = <Queue*>self.queue_store.data
        self.visits, self.turns, self.waiting = Vector(sizeof(Visit)), Vector(4), Vector(4)
        for i in range(self.groups.count):
            self.queues[i] = Queue(NONE, NONE, NONE, starts[i + 1] - starts[i])
        for i in range(starts[self.groups.count]):
            if not is_marked(self.space, self.groups.members[i].node):
                self.reach(self.groups.members[i].node, i, Link(NONE, NONE))

    cdef int run(self, Graph graph, bint climbing) except -1 nogil:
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
                if self.expand(graph, node, climbing):
                    return 1
                queue.head = (<Visit*>self.visits.data)[queue.head].next
                root = set_of(self.sets, node)
                if not climbing and not u32s(self.waiting)[root] and self.give_up(root):
                    return 0
                u32s(self.turns)[kept] = u32s(self.turns)[i]
                kept += 1
            self.turns.size = kept
        return 0

    cdef int rewind(self) except -1 nogil:
        cdef Py_ssize_t i
        self.waiting.size = 0
        self.waiting.resize(self.groups.member_store.size)
        for i in range(self.visits.size):
            u32s(self.waiting)[set_of(self.sets, (<Visit*>self.visits.data)[i].node)] += 1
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

    cdef int reach(self, uint32_t node, uint32_t region, Link link) except -1 nogil:
        cdef Queue* queue = &self.queues[self.groups.members[region].group]
        cdef uint32_t visit = self.visits.size
        mark(self.space, node)
        self.space.labels[node].origin, self.space.links[node] = region, link
        (<Visit*>push(self.visits))[0] = Visit(node, NONE)
        if queue.first == NONE:
            queue.first = visit
        else:
            (<Visit*>self.visits.data)[queue.tail].next = visit
        queue.tail = visit
        return 0

    cdef bint give_up(self, uint32_t root) noexcept nogil:
        """Write off a set that fills its component. True if a group has no member elsewhere."""
        cdef uint32_t _, region = root
        for _ in range(self.sets.regions[root].size):
            self.queues[self.groups.members[region].group].hopeful -= 1
            if not self.queues[self.groups.members[region].group].hopeful:
                return True
            region = self.sets.regions[region].next
        return False
