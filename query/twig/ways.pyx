"""The ways on from a node for one link: the cheapest edge to each neighbour that can complete.

A search comes back to a hub again and again, so a hub's ways are ranked once and kept. Later
visits read only as many as they need.

Cost: O(degree), or O(1) for a hub that was opened before.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from wgsdb.query.core.budget cimport reserve
from wgsdb.query.core.workspace cimport Label, is_marked
from wgsdb.query.twig.arcs cimport next_usable
from wgsdb.query.twig.bounds cimport StepBounds, below, passing
from wgsdb.query.twig.selectors cimport has_bit
from wgsdb.storage.containers.intmap cimport NONE, map_entry, map_get
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.vector cimport push
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, open_arcs

cdef enum:
    HUB_DEGREE = 64
    MOST_KEPT = 1 << 20


@cython.final
cdef class Ways:
    def __cinit__(self, Bounds bounds):
        self.bounds, self.heads, self.hubs = bounds, Workspace(bounds.graph.node_rows), IntMap()
        self.moves, self.order = Vector(sizeof(Move)), Vector(sizeof(Entry))
        self.fresh, self.kept = Vector(sizeof(Way)), Vector(sizeof(Way))
        self.starts = Vector(sizeof(Py_ssize_t), 1)

    cdef int open(self, int link, uint32_t node) except -1 nogil:
        cdef uint64_t key = <uint64_t>link << 32 | node
        cdef Py_ssize_t degree = self.bounds.graph.degree(node, FORWARD)
        cdef uint32_t hub = map_get(self.hubs, key) if degree >= HUB_DEGREE else NONE
        self.ranked = hub != NONE or (degree >= HUB_DEGREE and self.kept.size < MOST_KEPT)
        if hub == NONE:
            self.read(link, node)
        if not self.ranked:
            self.first, self.count = <Way*>self.fresh.data, self.fresh.size
            return 0
        if hub == NONE:
            hub = self.hubs.size
            map_entry(self.hubs, key)[0] = hub
            self.keep()
        cdef const Py_ssize_t* start = <Py_ssize_t*>self.starts.data + hub
        self.first, self.count = <Way*>self.kept.data + start[0], start[1] - start[0]
        return tick(self.bounds.graph.reader, self.count)

    cdef int read(self, int link, uint32_t node) except -1 nogil:
        cdef const StepBounds* step = &self.bounds.steps[link]
        cdef Label* label
        cdef Py_ssize_t i
        cdef Move move
        cdef Cursor arc
        self.moves.size = self.fresh.size = 0
        self.heads.reset()
        open_arcs(self.bounds.graph, &arc, node, FORWARD)
        while next_usable(self.bounds.graph, &arc):
            if step.max_hops == 1 and not has_bit(step.candidates, arc.node):
                continue
            label = &self.heads.labels[arc.node]
            if not is_marked(self.heads, arc.node):
                label[0] = Label(INFINITY, self.heads.stamp, self.moves.size)
                push(self.moves)
            if arc.cost < label.distance:
                label.distance = arc.cost
                (<Move*>self.moves.data)[label.origin] = Move(
                    arc.cost, arc.node, arc.edge, link, True
                )
        for i in range(self.moves.size):
            move = (<Move*>self.moves.data)[i]
            self.add(move, below(self.bounds, link, move.node, node))
            move.arrives = False
            self.add(move, passing(self.bounds, link, move.node, node))
        return 0

    cdef int add(self, Move move, double rest) except -1 nogil:
        cdef Way* way
        if rest < INFINITY:
            way = <Way*>push(self.fresh)
            way.move, way.rest = move, rest
        return 0

    cdef int keep(self) except -1 nogil:
        cdef const Way* ways = <Way*>self.fresh.data
        cdef Py_ssize_t i
        reserve(self.bounds.held, sizeof(Way) * (self.fresh.size + 2))
        self.order.size = 0
        for i in range(self.fresh.size):
            (<Entry*>push(self.order))[0] = Entry(float_key(ways[i].move.cost + ways[i].rest), i)
        sort_entries(<Entry*>self.order.data, self.order.size)
        for i in range(self.order.size):
            (<Way*>push(self.kept))[0] = ways[(<Entry*>self.order.data)[i].item]
        (<Py_ssize_t*>push(self.starts))[0] = self.kept.size
        return 0
