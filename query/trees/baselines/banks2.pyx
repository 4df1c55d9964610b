"""BANKS II, from Kacholia et al., "Bidirectional Expansion For Keyword Search on Graph Databases".

One iterator works backward from all terminals, and one forward from the nodes that the first
has expanded, which are possible roots. Each group starts with one unit of activation. A node
passes on half of what it has, shared among its edges in inverse proportion to their costs, and
the most active node of either iterator goes next. Better distances and activations are passed
on along the edges explored so far. The paper's depth limit is left out, so no tree is missed.

Cost: each node is expanded at most twice; g states per node for g groups.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport reserve
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.trees.baselines.states cimport PartialTree, PartialTrees
from wgsdb.query.trees.subtree cimport Member, Subtree
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, doubles, push, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, next_arc, open_arcs

cdef double ATTENUATION = 0.5
# For sharing out activation, an edge costs at least this.
cdef double LEAST_COST = 1e-12

cdef enum:
    INCOMING, OUTGOING

cdef enum:
    UNSEEN, QUEUED, EXPANDED


cdef struct NodeActivity:
    double activation
    uint32_t parents  # The first edge explored toward this node, or NONE.
    uint32_t reached  # How many groups it has a path to.
    char status[2]  # In each iterator.
    bint pending  # Whether it is among the roots to report.


cdef struct Explored:
    double cost
    double share  # Of the child's activation, which its parent gets.
    uint32_t parent
    uint32_t edge
    uint32_t next


@cython.final
cdef class BidirectionalSearch:
    cdef Subtree tree
    cdef uint32_t width
    # Nodes are known by their place: record p has the states from p * width on.
    cdef PartialTrees states
    cdef Vector record_store, activations, explored, arcs, roots
    cdef NodeActivity* records
    cdef Heap queue, changes
    cdef Py_ssize_t reported

    def __cinit__(self, Subtree tree):
        cdef uint32_t i, place, size
        cdef Member member
        self.tree, self.width, self.states = tree, tree.groups.count, PartialTrees(tree, "banks2")
        self.record_store, self.activations = Vector(sizeof(NodeActivity)), Vector(8)
        self.explored, self.arcs = Vector(sizeof(Explored)), Vector(sizeof(Explored))
        self.roots, self.queue, self.changes = Vector(4), Heap(), Heap()
        for i in range(tree.groups.member_store.size):
            member = tree.groups.members[i]
            place = self.place(member.node)
            size = tree.groups.starts[member.group + 1] - tree.groups.starts[member.group]
            self.attach(place * self.width + member.group, 0, NONE, NONE)
            self.activate(place * self.width + member.group, 1.0 / size)
            self.enqueue(place, INCOMING)

    def next_tree(self):
        cdef uint32_t item, group, root = NONE
        with nogil:
            while self.reported == self.roots.size and self.queue.size:
                item = heap_pop(self.queue)
                if self.records[item // 2].status[item % 2] == QUEUED:
                    self.expand(item // 2, item % 2)
            if self.reported < self.roots.size:
                root = u32s(self.roots)[self.reported]
                self.reported += 1
                self.records[root].pending = False
                self.tree.clear()
                for group in range(self.width):
                    self.states.offer(root * self.width + group)
                self.tree.build()
        return root != NONE

    cdef uint32_t place(self, uint32_t node) except? 0xFFFFFFFEu nogil:
        cdef uint32_t place = self.states.row(node, self.width) // self.width
        if place == self.record_store.size:
            self.record_store.resize(place + 1)
            self.activations.resize(self.states.store.size)
            self.records = <NodeActivity*>self.record_store.data
            self.records[place].parents = NONE
        return place

    cdef int enqueue(self, uint32_t place, int iterator) except -1 nogil:
        if self.records[place].status[iterator] == UNSEEN:
            self.records[place].status[iterator] = QUEUED
            heap_push(self.queue, -self.records[place].activation, 2 * place + iterator)
        return 0

    cdef int expand(self, uint32_t place, int iterator) except -1 nogil:
        cdef Cursor arc
        cdef Explored link
        cdef double closeness, total = 0
        cdef uint32_t other
        cdef Py_ssize_t i
        self.records[place].status[iterator] = EXPANDED
        self.arcs.size = 0
        open_arcs(self.tree.graph, &arc, self.states.at[place * self.width].node, FORWARD)
        while next_arc(self.tree.graph, &arc):
            closeness, other = 1 / max(arc.cost, LEAST_COST), self.place(arc.node)
            total += closeness
            (<Explored*>push(self.arcs))[0] = Explored(arc.cost, closeness, other, arc.edge, NONE)
        for i in range(self.arcs.size):
            link = (<Explored*>self.arcs.data)[i]
            other, link.share = link.parent, ATTENUATION * link.share / total
            self.spread(place, other, link.share)
            if iterator == INCOMING:
                self.explore(place, link)
            else:
                link.parent, link.share = place, 0
                self.explore(other, link)
            self.enqueue(other, iterator)
        return self.enqueue(place, OUTGOING)

    cdef int explore(self, uint32_t child, Explored link) except -1 nogil:
        """Let a parent reach the groups through `child`, now and whenever that improves."""
        cdef uint32_t group, state
        reserve(self.states.held, 2 * sizeof(Explored))
        link.next, self.records[child].parents = self.records[child].parents, self.explored.size
        (<Explored*>push(self.explored))[0] = link
        tick(self.tree.graph.reader, self.width)
        for group in range(self.width):
            state = child * self.width + group
            self.attach(
                link.parent * self.width + group, self.states.at[state].cost + link.cost, state,
                link.edge
            )
            self.pass_on(True)
        return 0

    cdef int spread(self, uint32_t place, uint32_t other, double share) except -1 nogil:
        cdef uint32_t group
        for group in range(self.width):
            self.activate(
                other * self.width + group,
                share * doubles(self.activations)[place * self.width + group],
            )
            self.pass_on(False)
        return 0

    cdef int attach(self, uint32_t index, double cost, uint32_t via, uint32_t edge) except -1 nogil:
        cdef PartialTree* state = &self.states.at[index]
        if cost >= state.cost:
            return 0
        cdef NodeActivity* record = &self.records[index // self.width]
        record.reached += state.cost == INFINITY
        state.cost, state.parent, state.edge = cost, via, edge
        if record.reached == self.width and not record.pending:
            record.pending = True
            push_u32(self.roots, index // self.width)
        return heap_push(self.changes, cost, index) if record.parents != NONE else 0

    cdef int activate(self, uint32_t index, double activation) except -1 nogil:
        cdef double* known = &doubles(self.activations)[index]
        cdef uint32_t iterator, place
        if activation <= known[0]:
            return 0
        place = index // self.width
        cdef NodeActivity* record = &self.records[place]
        record.activation += activation - known[0]
        known[0] = activation
        for iterator in range(2):
            if record.status[iterator] == QUEUED:
                heap_push(self.queue, -record.activation, 2 * place + iterator)
        return heap_push(self.changes, -activation, index) if record.parents != NONE else 0

    cdef int pass_on(self, bint distances) except -1 nogil:
        """Carry changed distances, or else activations, to the nodes' ancestors, best first."""
        cdef double key
        cdef uint32_t index, group, next
        cdef Explored link
        while self.changes.size:
            key = heap_min(self.changes)
            index = heap_pop(self.changes)
            if key > (
                self.states.at[index].cost if distances else -doubles(self.activations)[index]
            ):
                continue
            group, next = index % self.width, self.records[index // self.width].parents
            while next != NONE:
                tick(self.tree.graph.reader, 1)
                link = (<Explored*>self.explored.data)[next]
                if distances:
                    self.attach(link.parent * self.width + group, key + link.cost, index, link.edge)
                else:
                    self.activate(link.parent * self.width + group, -key * link.share)
                next = link.next
        return 0
