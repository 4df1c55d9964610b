"""Probing 2-hop labels (Cohen, Halperin, Kaplan and Zwick, "Reachability and Distance Queries
via 2-Hop Labels"): the distance is the least sum over the hubs that two labels share.

Cost: one merge of two labels, about four pages; a path reads one more label per edge.
Invariant: a node with a hub in its label has a neighbour, one edge nearer, with that hub too.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX

from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.vector cimport doubles, push_u32, u32_list, u32s
from wgsdb.storage.file.pages cimport announce_batch, tick
from wgsdb.storage.graph.adjacency cimport Arc, arc_node, arc_weight, unpack_arc
from wgsdb.storage.graph.packing cimport Packing
from wgsdb.storage.graph.ragged cimport Run, announce_list, next_run, open_list
from wgsdb.storage.graph.tables cimport Ends, read_ends

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.packing import ARC


cdef struct LabelBatch:
    void* labels
    const uint32_t* sources
    const uint32_t* targets


cdef void announce_pair(void* batch, Py_ssize_t i) noexcept nogil:
    cdef const LabelBatch* pairs = <const LabelBatch*>batch
    announce_list((<Labels>pairs.labels).outgoing, pairs.sources[i], UINT64_MAX)
    announce_list((<Labels>pairs.labels).incoming, pairs.targets[i], UINT64_MAX)


@cython.final
cdef class Labels:
    """The labels of `index`, which must fit `graph`."""

    def __cinit__(self, Graph graph, index):
        self.graph = graph
        self.outgoing = self.incoming = Ragged(graph.reader, index.prefix + "/out", ARC)
        if graph.directed:
            self.incoming = Ragged(graph.reader, index.prefix + "/in", ARC)
        if graph.reverse:
            self.outgoing, self.incoming = self.incoming, self.outgoing
        limit = index.options.get("max_distance")
        self.max_distance = INFINITY if limit is None else limit

    def distance(self, uint32_t source, uint32_t target):
        cdef uint32_t hub
        return self.between(source, target, &hub)

    def distances(self, Vector sources, Vector targets):
        """The distance (float64) of each pair of two equally long uint32 vectors."""
        cdef Vector found = Vector(8, sources.size)
        cdef LabelBatch batch = LabelBatch(<void*>self, u32s(sources), u32s(targets))
        cdef Py_ssize_t i, announced = 0, count = sources.size
        cdef uint32_t hub
        with nogil:
            for i in range(count):
                if self.graph.reader.cold_pages and i >= announced:
                    announced = announce_batch(self.graph.reader, announce_pair, &batch, i, count)
                doubles(found)[i] = self.between(u32s(sources)[i], u32s(targets)[i], &hub)
        return found

    def path(self, uint32_t source, uint32_t target):
        """The path that `distance` measures, or None."""
        cdef uint32_t hub, position
        cdef double cost = self.between(source, target, &hub)
        if source == target:
            return Found(0.0, [source], [])
        if cost == INFINITY:
            return None
        cdef Vector nodes = Vector(4), edges = Vector(4)
        cdef Vector back_nodes = Vector(4), back_edges = Vector(4)
        cdef IntMap positions = IntMap()
        cdef Py_ssize_t i = 0
        with nogil:
            self.walk(self.outgoing, source, hub, nodes, edges)
            self.walk(self.incoming, target, hub, back_nodes, back_edges)
            # Over edges that cost nothing, the two halves can meet before the hub.
            for i in range(nodes.size):
                map_entry(positions, u32s(nodes)[i])[0] = i
            for i in range(back_nodes.size):
                position = map_get(positions, u32s(back_nodes)[i])
                if position != NONE:
                    break
            else:
                self.outgoing.items.damaged("two ways to a hub do not meet")
            nodes.size, edges.size = position + 1, position
            while i:
                i -= 1
                push_u32(nodes, u32s(back_nodes)[i])
                push_u32(edges, u32s(back_edges)[i])
        return Found(cost, u32_list(nodes), u32_list(edges))

    cdef double between(self, uint32_t a, uint32_t b, uint32_t* hub) except -1 nogil:
        """The distance from `a` to `b`, or infinity. Sets `hub` to one on the way."""
        cdef Run ours, theirs
        cdef Packing our = self.outgoing.packing, their = self.incoming.packing
        cdef const char* x
        cdef const char* y
        cdef double total, best = INFINITY
        cdef uint32_t x_hub, y_hub
        if a == b:
            return 0
        cdef Py_ssize_t size = open_list(self.outgoing, a, &ours)
        tick(self.graph.reader, size + open_list(self.incoming, b, &theirs))
        while (ours.at != ours.stop or next_run(self.outgoing, &ours)) and (
            theirs.at != theirs.stop or next_run(self.incoming, &theirs)
        ):
            x, y = ours.at, theirs.at
            while x != ours.stop and y != theirs.stop:
                x_hub, y_hub = arc_node(&our, x), arc_node(&their, y)
                if x_hub == y_hub:
                    total = arc_weight(&our, x) + arc_weight(&their, y)
                    if total < best:
                        best, hub[0] = total, x_hub
                x += our.size & -<uint32_t>(x_hub <= y_hub)
                y += their.size & -<uint32_t>(y_hub <= x_hub)
            ours.at, theirs.at = x, y
        return best

    cdef int walk(
        self, Ragged lists, uint32_t node, uint32_t hub, Vector nodes, Vector edges
    ) except -1 nogil:
        """Append the way from `node` to a hub of its label, both included."""
        cdef Ends ends
        cdef uint32_t edge
        while True:
            tick(self.graph.reader, 16)
            push_u32(nodes, node)
            edge = edge_towards(lists, node, hub)
            if edge == NONE:
                return 0
            if not read_ends(self.graph.tables, edge, &ends) or nodes.size > self.graph.node_rows:
                lists.items.damaged("the way to a hub is broken")
            push_u32(edges, edge)
            node = ends.target if ends.source == node else ends.source


cdef uint32_t edge_towards(Ragged lists, uint32_t node, uint32_t hub) except? 0 nogil:
    """The edge in a node's entry for a hub, by a binary search on each page of its label."""
    cdef Run run
    cdef Arc entry
    cdef Py_ssize_t middle, first, stop, size = lists.packing.size
    open_list(lists, node, &run)
    while next_run(lists, &run):
        first, stop = 0, (run.stop - run.at) // size
        while first < stop:
            middle = (first + stop) // 2
            if arc_node(run.packing, run.at + middle * size) < hub:
                first = middle + 1
            else:
                stop = middle
        if run.at + first * size != run.stop:
            unpack_arc(run.packing, run.at + first * size, &entry)
            if entry.node == hub:
                return entry.edge
    return lists.items.damaged("the way to a hub is broken")
