"""Cutting a graph into the blocks of BLINKS, and the distances within each.

Every edge is in one block, and a block grows breadth-first until it has `block_size` nodes. The
nodes that are in several blocks are the portals.

Cost: one search within its block for each place that a node has.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from wgsdb.query.core.budget cimport budget_of
from wgsdb.query.core.memory_graph cimport MemoryEdge, MemoryGraph
from wgsdb.query.core.spread cimport PathLabel, Spread, add_source, expand, nearest
from wgsdb.query.core.workspace cimport Workspace, is_marked, mark
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, admits_node, next_arc, open_arcs


@cython.final
cdef class Partition:
    """For each list made so far, `owners` has its node (uint32) and `places` its `BlockPlace`."""

    cdef readonly uint32_t seed, blocks
    cdef readonly Vector owners, places
    cdef Graph graph
    cdef Py_ssize_t block_size
    cdef Cursor seed_arcs  # Kept from block to block, so that a hub's arcs are read once.
    cdef bint seed_open
    cdef Vector taken, members, edge_ids
    cdef Workspace inside
    cdef MemoryGraph block  # Its nodes are numbered as in `members`.
    cdef Spread spread

    def __cinit__(self, Graph graph, block_size):
        self.graph, self.block_size = graph, min(block_size, graph.node_rows + 1)
        self.owners, self.places = Vector(4), Vector(sizeof(BlockPlace))
        self.taken = Vector(1, graph.edge_rows)
        self.members, self.edge_ids = Vector(4), Vector(4)
        self.inside, self.block = Workspace(graph.node_rows), MemoryGraph(budget_of(graph.reader))
        self.spread = Spread(self.block)

    def next_lists(self, Py_ssize_t count):
        """The lengths (int64) and about `count` items of the next lists."""
        cdef Vector lengths = Vector(8), items = Vector(sizeof(BlockEntry))
        cdef uint32_t member
        with nogil:
            while items.size < count and self.seed < self.graph.node_rows:
                self.grow()
                if self.members.size > 1:
                    self.block.seal()
                    for member in range(self.members.size):
                        self.list_from(member, items)
                        (<int64_t*>push(lengths))[0] = self.members.size
                    self.blocks += 1
        return lengths, items

    cdef int grow(self) except -1 nogil:
        """Make a block of edges that are not taken yet, around the seed."""
        cdef Cursor arc
        cdef uint32_t node, member = 1
        self.members.size = self.edge_ids.size = 0
        self.block.clear()
        self.inside.reset()
        self.enter(self.seed)
        if not self.seed_open and admits_node(self.graph, self.seed):
            open_arcs(self.graph, &self.seed_arcs, self.seed, FORWARD)
            self.seed_open = True
        while self.seed_open and self.members.size < self.block_size:
            self.seed_open = next_arc(self.graph, &self.seed_arcs)
            if self.seed_open:
                self.take(0, &self.seed_arcs)
        self.seed += not self.seed_open
        while member < self.members.size:
            node = u32s(self.members)[member]
            if self.graph.degree(node, FORWARD) <= 4 * self.block_size:  # A hub waits its turn.
                open_arcs(self.graph, &arc, node, FORWARD)
                while next_arc(self.graph, &arc):
                    self.take(member, &arc)
            member += 1
        return 0

    cdef int enter(self, uint32_t node) except -1 nogil:
        mark(self.inside, node)
        self.inside.labels[node].origin = self.members.size
        push_u32(self.members, node)
        return self.block.push_node(0)

    cdef int take(self, uint32_t member, Cursor* arc) except -1 nogil:
        """Put an arc's edge in the block, if it is free and there is room for its far end."""
        if arc.edge >= self.taken.size:
            self.graph.outgoing.items.damaged("an arc has no edge")
        if self.taken.data[arc.edge]:
            return 0
        if not is_marked(self.inside, arc.node):
            if self.members.size == self.block_size:
                return 0
            self.enter(arc.node)
        self.taken.data[arc.edge] = True
        push_u32(self.edge_ids, arc.edge)
        return self.block.push_edge(
            MemoryEdge(member, self.inside.labels[arc.node].origin, arc.cost)
        )

    cdef int list_from(self, uint32_t member, Vector items) except -1 nogil:
        """Append the block's nodes, nearest first."""
        cdef PathLabel label
        (<BlockPlace*>push(self.places))[0] = BlockPlace(self.blocks, self.owners.size)
        push_u32(self.owners, u32s(self.members)[member])
        self.spread.reset()
        add_source(self.spread, member)
        member = nearest(self.spread)
        while member != NONE:
            label = self.spread.labels[member]
            if label.edge != NONE:
                label.edge = u32s(self.edge_ids)[label.edge]
            (<BlockEntry*>push(items))[0] = BlockEntry(
                label.distance, u32s(self.members)[member], label.edge
            )
            expand(self.spread, member, INFINITY)
            member = nearest(self.spread)
        return 0
