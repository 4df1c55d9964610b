"""Following changed edges: weigh their arcs again, and then only the triangles that those decide.

Cost: the lower triangles of each arc that may have changed.
Invariant: arcs are taken lowest tail first, so an arc's lower triangles are final when it is.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.query.core.heap cimport Heap, heap_pop, heap_push
from wgsdb.query.paths.hierarchy.records cimport (
    DOWN, PLACE_BYTES, UP, Header, Record, Records, Side, weight_of
)
from wgsdb.storage.containers.binary_search cimport has_key
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.containers.vector cimport Vector, doubles, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs


@cython.final
cdef class Reweigher:
    """`graph` has the new weights, and its reader the index as it was."""

    cdef Graph graph
    cdef Records records
    cdef Heap heap
    cdef IntMap queued
    cdef list changed
    # Of the node at hand: the places of its ancestors by depth, each plus one, and its arcs.
    cdef Vector ancestors, heads, ups, downs

    def __cinit__(self, Graph graph, info):
        self.graph, self.records = graph, Records(graph.reader, info)
        self.records.edits, self.records.edited = Vector(8), IntMap()
        self.heap, self.queued, self.changed = Heap(), IntMap(), []
        self.ancestors = Vector(4, self.records.height)
        self.heads, self.ups, self.downs = Vector(4), Vector(8), Vector(8)

    def add(self, uint32_t a, uint32_t b):
        """Note a change between two nodes. False if no arc joins them."""
        cdef uint32_t x, y
        cdef Header high
        if a == b:
            return True
        if not (self.records.place_of(a, &x) and self.records.place_of(b, &y)):
            return False
        x, y = min(x, y), max(x, y)
        self.records.read_header(y, &high)
        self.records.read_lower(&high, self.records.ours)
        if not has_key(u32s(self.records.ours), self.records.ours.size, x):
            return False
        self.enqueue(x, y)
        return True

    def run(self):
        """Raises OverflowError if a weight no longer fits the width that they are stored in."""
        cdef uint64_t arc
        while self.heap.size:
            arc = heap_pop(self.heap)
            self.reweigh(arc >> 32, <uint32_t>arc)

    def write(self, writer, str prefix):
        for place, side, start, size in sorted(self.changed):
            name = prefix + ("/down" if side else "/up")
            offset = PLACE_BYTES * place + sizeof(Header)
            writer.write(name, offset, (self.records.edits.data + 8 * <size_t>start)[:size])

    cdef int enqueue(self, uint32_t low, uint32_t high) except -1:
        cdef uint32_t* entry = map_entry(self.queued, <uint64_t>low << 32 | high)
        if entry[0] == NONE:
            entry[0] = True
            heap_push(self.heap, low, <uint64_t>low << 32 | high)
        return 0

    cdef int reweigh(self, uint32_t low, uint32_t high) except -1:
        cdef Header x, y
        cdef double up, down, old_up, old_down, to_x, to_y
        cdef uint32_t middle
        cdef Py_ssize_t i
        self.records.read_header(low, &x)
        self.records.read_header(high, &y)
        up, down = self.least_edge(x.node, y.node), self.least_edge(y.node, x.node)
        self.records.common_lower(&x, &y)
        tick(self.graph.reader, 4 * self.records.ours.size + 1)
        for i in range(self.records.ours.size):
            middle = u32s(self.records.ours)[i]
            self.records.weight(middle, DOWN, x.depth, &to_x)
            self.records.weight(middle, UP, y.depth, &to_y)
            up = min(up, to_x + to_y)
            if self.records.directed:
                self.records.weight(middle, UP, x.depth, &to_x)
                self.records.weight(middle, DOWN, y.depth, &to_y)
            down = min(down, to_x + to_y)
        cdef Py_ssize_t arc = self.records.weight(low, UP, y.depth, &old_up)
        self.records.weight(low, DOWN, y.depth, &old_down)
        if up != old_up:
            self.set_weight(low, UP, arc, up)
        if down != old_down and self.records.directed:
            self.set_weight(low, DOWN, arc, down)
        if up != old_up or down != old_down:
            self.load(low)
            self.pass_on(arc, old_up, old_down)
        return 0

    cdef double least_edge(self, uint32_t tail, uint32_t head) except? -1:
        cdef double least = INFINITY
        cdef Cursor arc
        open_arcs(self.graph, &arc, tail, FORWARD)
        while next_arc(self.graph, &arc):
            if arc.node == head:
                least = min(least, arc.cost)
        return least

    cdef int set_weight(self, uint32_t place, Side side, Py_ssize_t arc, double weight) except -1:
        cdef Record record
        cdef Vector edits = self.records.edits
        if self.records.width == 4 and <float>weight != weight:
            raise OverflowError
        self.records.read(place, side, &record)
        cdef Py_ssize_t size = record.header.count * self.records.width
        cdef uint32_t* start = map_entry(self.records.edited, <uint64_t>place << 1 | (side == DOWN))
        if start[0] == NONE:
            start[0] = edits.size
            edits.resize(edits.size + (size + 7) // 8)
            memcpy(doubles(edits) + start[0], record.weights, size)
            self.changed.append((place, side, start[0], size))
        if self.records.width == 4:
            (<float*>(doubles(edits) + start[0]))[arc] = weight
        else:
            doubles(edits)[start[0] + arc] = weight
        return 0

    cdef int load(self, uint32_t place) except -1:
        """Copy a node's arcs, and find its ancestors."""
        cdef Record up, down
        cdef Py_ssize_t i
        self.records.read(place, UP, &up)
        self.records.read(place, DOWN, &down)
        for vector in (self.heads, self.ups, self.downs):
            (<Vector>vector).resize(up.header.count)
        for i in range(up.header.count):
            u32s(self.heads)[i] = up.heads[i]
            doubles(self.ups)[i] = weight_of(&up, self.records.width, i)
            doubles(self.downs)[i] = weight_of(&down, self.records.width, i)
        while place != NONE:
            self.records.read_header(place, &up.header)
            if u32s(self.ancestors)[up.header.depth] == place + 1:
                break  # Nodes come in postorder, so the rest are still those of the last one.
            u32s(self.ancestors)[up.header.depth], place = place + 1, up.header.parent
        return 0

    cdef int pass_on(self, Py_ssize_t arc, double old_up, double old_down) except -1:
        """Queue the arcs above a changed one that its triangles now beat, or used to decide."""
        cdef double* ups = doubles(self.ups)
        cdef double* downs = doubles(self.downs)
        cdef double away, back
        cdef uint16_t low, high
        cdef uint32_t place
        cdef Py_ssize_t other
        for other in range(self.heads.size):
            if other == arc:
                continue
            low, high = u32s(self.heads)[max(arc, other)], u32s(self.heads)[min(arc, other)]
            place = u32s(self.ancestors)[low] - 1
            # The arc from the changed one's head to the other's, and the one back.
            self.records.weight(place, UP if arc > other else DOWN, high, &away)
            self.records.weight(place, DOWN if arc > other else UP, high, &back)
            if matters(old_down + ups[other], downs[arc] + ups[other], away) or matters(
                downs[other] + old_up, downs[other] + ups[arc], back
            ):
                self.enqueue(place, u32s(self.ancestors)[high] - 1)
        return 0


cdef inline bint matters(double before, double after, double weight) noexcept nogil:
    return after < weight or (before == weight and after != before)
