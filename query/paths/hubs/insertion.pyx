"""Keeping hub labels right as edges are added or get cheaper (Akiba, Iwata and Yoshida, "Dynamic
and Historical Shortest-Path Distance Queries on Large Evolving Networks by Pruned Landmark
Labeling").

The pruned search of each hub in the label of a new arc's tail goes on from the arc's head. Hubs
take their turns by rank, each with all of a commit's arcs at once. Entries that have become
needless stay, and each is still the length of a real path, or more.

Cost: a merge of two labels for each node that a search meets. Those labels are held in memory.
Invariant: as in `pruning`, for the hubs that have had their turn.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memmove

from wgsdb.query.core.search cimport Search, relax, settle
from wgsdb.query.core.workspace cimport Link
from wgsdb.query.paths.hubs.labels cimport Hop, Labels
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.file.pages cimport Array, tick, u32_at
from wgsdb.storage.graph.ragged cimport Ragged
from wgsdb.storage.graph.view cimport BACKWARD, FORWARD, Cursor, Graph, edge_cost, node_cost

from collections import defaultdict

from wgsdb.query.core.index import CannotFollow
from wgsdb.storage.edit.lists import ListEditor
from wgsdb.storage.graph.packing import ARC

# A commit that would hold more bytes of labels than this leaves the index to be rebuilt.
MOST_BYTES = 256 << 20


@cython.final
cdef class OpenLabel:
    cdef Vector hops
    cdef bint changed

    cdef inline Hop* hop(self, Py_ssize_t position) noexcept:
        return <Hop*>self.hops.data + position

    cdef int put(self, Hop hop) except -1:
        """Add an entry, in place of any for the same hub."""
        cdef Py_ssize_t size = self.hops.size, position = 0
        if size:
            position = lower_bound(&self.hop(0).hub, size, hop.hub, sizeof(Hop))
        if position == size or self.hop(position).hub != hop.hub:
            push(self.hops)
            memmove(self.hop(position + 1), self.hop(position), (size - position) * sizeof(Hop))
        self.hop(position)[0], self.changed = hop, True
        return 0

    cdef bint covers(self, OpenLabel other, double distance) noexcept:
        """Whether a hub of both labels gives a way that is no longer than `distance`."""
        cdef Py_ssize_t i = 0, j = 0
        cdef uint32_t ours, theirs
        while i < self.hops.size and j < other.hops.size:
            ours, theirs = self.hop(i).hub, other.hop(j).hub
            if ours == theirs and self.hop(i).distance + other.hop(j).distance <= distance:
                return True
            i += ours <= theirs
            j += theirs <= ours
        return False


@cython.final
cdef class LabelInserter:
    """Changes `stored`, the labels of the graph before the commit, into those of `graph`.

    `order` (uint32) has the node of each rank. A later node's rank is its number.
    """

    cdef Graph graph
    cdef Labels stored
    cdef Array order
    cdef Search search
    # By node, the labels that were read: those to hubs, and those from hubs.
    cdef tuple opened
    cdef uint64_t room

    def __cinit__(self, Graph graph, Labels stored, Array order):
        self.graph, self.stored, self.order = graph, stored, order
        self.search, self.room = Search(graph), MOST_BYTES // sizeof(Hop)
        self.opened = ({}, {}) if graph.directed else ({},) * 2

    def insert(self, edges):
        """Take in edges that are new, or whose costs have changed. None may have risen."""
        cdef Cursor arc
        cdef OpenLabel label
        cdef Py_ssize_t i
        starts = defaultdict(list)
        for edge in edges:
            if not self.got_cheaper(edge, &arc):
                continue
            self.make_hub(arc.owner)
            self.make_hub(arc.node)
            for tail, head, backward in ((arc.owner, arc.node, False), (arc.node, arc.owner, True)):
                backward &= self.graph.directed
                label = self.label(tail, not backward)
                self.use_room(4 * label.hops.size)  # About what the tuples below take.
                for i in range(label.hops.size):
                    distance = label.hop(i).distance + arc.cost
                    starts[label.hop(i).hub, backward].append((head, distance, tail, edge))
        for hub, backward in sorted(starts):
            self.resume(hub, backward, starts[hub, backward])

    def write(self, writer, str prefix):
        cdef OpenLabel label
        for name, labels in zip(("/out", "/in"), self.opened[:1 + self.graph.directed]):
            lists = ListEditor(writer, prefix + name, "<dII", ARC)
            for node in sorted(labels):
                label = labels[node]
                if label.changed:
                    lists.replace(node, label.hops.data[:label.hops.size * sizeof(Hop)])

    cdef bint got_cheaper(self, uint32_t edge, Cursor* arc) except -1:
        """Read an edge, and say whether it may now shorten a path."""
        cdef Graph before = self.stored.graph
        cdef Cursor old
        cdef double tail_cost, head_cost
        if edge >= before.edge_rows or not before.read_arc(edge, &old):
            old.cost = INFINITY
        if not self.graph.read_arc(edge, arc):
            arc.cost = INFINITY
        else:
            node_cost(self.graph, arc.owner, &tail_cost)
            node_cost(self.graph, arc.node, &head_cost)
            if min(edge_cost(self.graph, arc), tail_cost, head_cost) < 0:
                raise CannotFollow(f"edge {edge} has a negative cost")
            if arc.owner == arc.node:
                return False
        if arc.cost > old.cost:
            raise CannotFollow(f"the cost of edge {edge} rose")
        return arc.cost < old.cost

    cdef int make_hub(self, uint32_t node) except -1:
        """A node that the build did not label, being removed or yet to come, is its own hub."""
        cdef uint32_t rank = node
        if self.label(node, False).hops.size:
            return 0
        if node < self.order.size // 4:
            rank = 0
            while u32_at(self.order, rank) != node:
                rank += 1
        self.label(node, False).put(Hop(0, rank, NONE))
        return self.label(node, True).put(Hop(0, rank, NONE))

    cdef int resume(self, uint32_t hub, bint backward, list starts) except -1:
        cdef Search search = self.search
        cdef uint32_t root = u32_at(self.order, hub) if hub < self.order.size // 4 else hub
        cdef OpenLabel label, own = self.label(root, backward)
        search.reset()
        search.direction = BACKWARD if backward else FORWARD
        search.limit = min(self.stored.max_distance, DBL_MAX)
        for head, distance, tail, edge in starts:
            relax(search, head, distance, Link(tail, edge), 0)
        while settle(search):
            label = self.label(search.node, not backward)
            tick(self.graph.reader, label.hops.size >> 3)
            if not own.covers(label, search.distance):
                self.use_room(1)
                label.put(Hop(search.distance, hub, search.space.links[search.node].edge))
                search.expand()
        return 0

    cdef OpenLabel label(self, uint32_t node, bint incoming):
        cdef dict labels = self.opened[incoming]
        cdef OpenLabel label = labels.get(node)
        cdef Ragged lists
        if label is None:
            label = labels[node] = OpenLabel()
            label.hops = Vector(sizeof(Hop))
            lists = self.stored.incoming if incoming else self.stored.outgoing
            lists.read_into(node, label.hops)
            self.use_room(label.hops.size)
        return label

    cdef int use_room(self, uint64_t hops) except -1:
        if hops > self.room:
            raise CannotFollow(f"one commit reached more than {MOST_BYTES:,} bytes of labels")
        self.room -= hops
        return 0


def hub_order(Labels labels, uint32_t nodes):
    """The node of each rank (uint32), from labels as they were built for that many nodes.

    A hub's own entry ends its label. A node without one is no hub, so any free rank will do.
    """
    cdef Vector order = Vector(4), spare = Vector(4), label = Vector(sizeof(Hop))
    cdef uint32_t node, rank
    cdef const Hop* last
    while order.size < nodes:
        push_u32(order, NONE)
    for node in range(nodes):
        label.size = 0
        labels.outgoing.read_into(node, label)
        tick(labels.graph.reader, label.size)
        last = <const Hop*>label.data + label.size - 1 if label.size else NULL
        if last == NULL or last.edge != NONE:
            push_u32(spare, node)
        elif last.hub >= nodes or u32s(order)[last.hub] != NONE:
            labels.outgoing.items.damaged("a hub is no node")
        else:
            u32s(order)[last.hub] = node
    for rank in range(nodes):
        if u32s(order)[rank] == NONE:
            spare.size -= 1
            u32s(order)[rank] = u32s(spare)[spare.size]
    return order
