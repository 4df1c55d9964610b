"""The one search: Dijkstra's algorithm, a node at a time, from any number of sources.

`step` is `settle` then `expand`. A caller that prunes, or needs A*, calls `settle` and then
`relax`es the arcs that it wants. A source added later reopens the nodes that it brings nearer.

Cost: O(m log m) for the m arcs read.
Invariant: with no negative cost (see `refuse_negative`), nodes settle nearest first.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport uint64_t

from wgsdb.storage.graph cimport (
    BACKWARD, FORWARD, Arc, Cursor, admits_node, next_arc, open_arcs, prefetch_arcs, prefetch_slot
)
from wgsdb.storage.intmap cimport NONE, prefetch
from wgsdb.storage.pages cimport PAGE, peek_at
from wgsdb.storage.ragged cimport Run, open_slot
from wgsdb.storage.sorting cimport Entry
from wgsdb.storage.vector cimport push_u32


@cython.final
cdef class Search:
    """Unless `linked` it keeps no parents, and cannot `trace`."""

    def __cinit__(self, Graph graph, bint backward=False, bint linked=True):
        self.graph = graph
        self.direction = BACKWARD if backward else FORWARD
        self.linked = linked
        self.space = Workspace(graph.node_rows)
        self.heap = Heap()
        self.limit = DBL_MAX

    cdef void reset(self) noexcept nogil:
        self.space.reset()
        self.heap.clear()
        self.limit = DBL_MAX

    cdef int add_source(self, uint32_t node, double distance, uint32_t origin) except -1 nogil:
        """Start from `node` too, unless the filter excludes it. What it reaches gets `origin`."""
        cdef uint32_t current = self.origin
        if not admits_node(self.graph, node):
            return 0
        self.origin = origin
        cdef int added = relax(self, node, distance, Link(NONE, NONE), 0)
        self.origin = current
        return added

    cdef void look_ahead(self) noexcept nogil:
        """Prefetch for the nodes that settle next, so that their cache misses overlap."""
        cdef size_t i, count = min(self.heap.near.size, <size_t>64)
        cdef const Entry* entries = self.heap.near.entries + self.heap.near.size - count
        self.heap.fresh = False
        for i in range(count):
            prefetch(&self.space.labels[entries[i].item])
            prefetch_slot(self.graph, entries[i].item)
        for i in range(count):
            if not is_done(self.space, entries[i].item):
                prefetch_arcs(self.graph, entries[i].item)
        for i in range(count):
            if not is_done(self.space, entries[i].item):
                prefetch_neighbours(self.graph, entries[i].item, self.space.labels)

    cdef int expand(self) except -1 nogil:
        """Relax every arc of the node settled last."""
        cdef Cursor arc
        cdef const char* fetched = NULL
        open_arcs(self.graph, &arc, self.node, self.direction)
        while next_arc(self.graph, &arc):
            # A long run of arcs, more than `look_ahead` covers: overlap their labels' misses.
            if arc.run.stop != fetched and arc.run.stop - arc.run.at >= 128:
                fetched = arc.run.at
                while fetched != arc.run.stop:
                    prefetch(&self.space.labels[(<const Arc*>fetched).node])
                    fetched += sizeof(Arc)
            relax(self, arc.node, self.distance + arc.cost, Link(self.node, arc.edge), 0)
        return 0

    cdef int step(self) except -1 nogil:
        """Settle and expand the next node. Returns 0 if there is none."""
        if not settle(self):
            return 0
        self.expand()
        return 1

    cdef int trace(self, uint32_t node, Vector nodes, Vector edges) except -1 nogil:
        """Append the way from a reached node back to its source, both included, as uint32."""
        cdef Link link = self.space.links[node]
        push_u32(nodes, node)
        while link.parent != NONE:
            push_u32(edges, link.edge)
            push_u32(nodes, link.parent)
            link = self.space.links[link.parent]
        return 0


cdef inline void prefetch_neighbours(Graph graph, uint32_t node, Label* labels) noexcept nogil:
    """Prefetch the labels at the ends of a node's first arcs, if those were read before."""
    cdef const uint64_t* slot = <const uint64_t*>peek_at(graph.outgoing.slots, 8 * <uint64_t>node)
    cdef const Arc* arcs
    cdef Run run
    cdef size_t i
    if slot != NULL:
        open_slot(graph.outgoing, slot[0], &run)
        arcs = <const Arc*>peek_at(graph.outgoing.items, run.offset)
        if arcs != NULL:
            for i in range(min(run.left, PAGE - run.offset % PAGE, <uint64_t>128) // sizeof(Arc)):
                prefetch(&labels[arcs[i].node])
