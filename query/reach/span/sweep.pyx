"""The sweep that finds what the span index stores: how one forest changes as `low` falls.

Invariant: a node's link weighs the least `high` at which it is joined to a node of higher
priority, and leads to such a node. So climbing over the links up to `high` ends at the foremost
node of the component. An edge is added by zipping together the two ways up from its ends.

At a few levels, the checkpoints, the sweep also notes how soon each node is joined to a hub.

Cost: O(log n) expected steps an edge, and 18 bytes a node besides one for each checkpoint.
Only the links, 9 bytes a node, are written at random.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from wgsdb.query.reach.sorted_edges cimport RankedEdge, SortedEdges, unpack
from wgsdb.query.reach.span.links cimport Relink, priority
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.buckets cimport MOST_BUCKETS, Buckets, put
from wgsdb.storage.containers.intmap cimport NONE, prefetch
from wgsdb.storage.containers.sorting cimport Entry
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.view cimport FORWARD, Graph

import numpy as np

cdef enum:
    # The ways up from this many edges' ends are fetched together, for so many steps.
    GROUP = 512
    STEPS_AHEAD = 8
    MARKS = 128
    MOST_CHECKPOINTS = 32
    # In place of a shortcut's mark.
    UNKNOWN = 254
    NEVER = 255

# A bucket of the log has at least 2 to this power nodes.
LEAST_BUCKET_BITS = 14


cdef packed struct UpLink:
    uint32_t weight, parent  # Both NONE at a root.
    uint8_t grade


cdef struct Marks:
    const int64_t* ranks
    uint32_t count


@cython.final
cdef class SpanSweep:
    """After `run`, what the index is to hold.

    `marks` are the ranks (int64) of weights that split the edges evenly, and every `stride`-th
    mark is a checkpoint. `shortcuts` has `width` bytes a node: for each checkpoint, the first
    mark at which the node is joined to the checkpoint's hub. `log` holds the changes, each in the
    bucket `node >> shift`, and `counts` (uint32) is each node's number of them.
    """

    cdef readonly object marks, grades, counts, shortcuts
    cdef readonly list hubs
    cdef readonly Buckets log
    cdef readonly uint32_t width, stride, shift
    cdef Reader reader
    cdef SortedEdges edges
    cdef object scratch, link_array, changed_array, flag_array
    cdef UpLink* links
    # The level being swept, the next checkpoint's, and the nodes whose links it has changed.
    cdef uint32_t nodes, level, checkpoint, changes
    cdef uint32_t* changed
    cdef uint8_t* flags  # A bit for each node, set if it is among those.

    def __cinit__(self, Reader reader, scratch, SortedEdges edges):
        self.reader, self.scratch, self.edges = reader, scratch, edges
        self.nodes, self.level = reader.catalog.node_rows, NONE
        self.shift = max((self.nodes // MOST_BUCKETS).bit_length(), LEAST_BUCKET_BITS)
        self.log = Buckets(scratch, (max(self.nodes, 1u) - 1 >> self.shift) + 1, sizeof(Relink))
        self.flag_array = scratch.zeros(self.nodes // 8 + 1, np.uint8)
        self.link_array = scratch.zeros(self.nodes, f"V{sizeof(UpLink)}")
        self.grades = scratch.in_order(self.nodes, np.uint8)
        self.changed_array = scratch.in_order(<uint64_t>self.nodes + 1, np.uint32)
        self.links = <UpLink*>address(self.link_array, sizeof(UpLink))
        self.changed = <uint32_t*>address(self.changed_array, 4)
        self.flags = <uint8_t*>address(self.flag_array)
        self.grade_nodes()
        self.choose_marks()

    def run(self, progress):
        done = 0
        for batch in self.edges.batches():
            progress("sweeping edges", done, self.edges.count)
            self.add(<const Entry*>address(batch, sizeof(Entry)), len(batch))
            done += len(batch)
        self.end_level()
        self.link_array = self.changed_array = self.flag_array = self.edges = None
        self.count_changes()

    cdef int grade_nodes(self) except -1:
        cdef Graph graph = Graph(self.reader, weight=None, directed=False)
        cdef uint8_t* grades = <uint8_t*>address(self.grades)
        cdef uint32_t node
        with nogil:
            for node in range(self.nodes):
                tick(self.reader, 1)
                grades[node] = grade_of(graph.degree(node, FORWARD))
                self.links[node] = UpLink(NONE, NONE, grades[node])
        return 0

    cdef int choose_marks(self) except -1:
        """The first mark is the lightest weight, and the last the heaviest."""
        above, count = self.edges.at_or_above[::-1], self.edges.count
        shares = np.linspace(1, count, MARKS if count else 0).astype(np.uint32)
        self.marks = np.unique(len(above) - 1 - above.searchsorted(shares)).astype(np.int64)
        # Shortcuts take at most 8 bytes for every 3 edges, in whole words.
        words = min(2 * count // (3 * <uint64_t>max(self.nodes, 1)), (len(self.marks) + 3) // 4)
        self.width = min(4 * words, MOST_CHECKPOINTS)
        self.stride = (len(self.marks) + self.width - 1) // self.width if self.width else 1
        self.hubs = [0] * len(self.marks[::self.stride]) if self.width else []
        self.shortcuts = self.scratch.in_order(<uint64_t>self.nodes * self.width, np.uint8)
        self.checkpoint = self.marks[(len(self.hubs) - 1) * self.stride] if self.width else NONE
        return 0

    cdef int add(self, const Entry* entries, Py_ssize_t count) except -1:
        cdef RankedEdge edge
        cdef Py_ssize_t i
        with nogil:
            for i in range(count):
                tick(self.reader, 4)
                if i % GROUP == 0:
                    self.fetch(entries + i, min(count - i, <Py_ssize_t>GROUP))
                unpack(self.edges, entries[i], &edge)
                if edge.level != self.level:
                    self.end_level()
                    self.level = edge.level
                self.join(edge.a, edge.b, edge.weight)
        return 0

    cdef inline void fetch(self, const Entry* entries, int count) noexcept nogil:
        """Walk up from the ends of some edges side by side, so that their cache misses overlap."""
        cdef uint32_t walks[2 * GROUP]
        cdef uint32_t node
        cdef int i, kept, _
        for i in range(count):
            walks[2 * i], walks[2 * i + 1] = entries[i].item >> 32, <uint32_t>entries[i].item
        count *= 2
        for _ in range(STEPS_AHEAD):
            for i in range(count):
                prefetch(&self.links[walks[i]])
                prefetch(&self.links[walks[i]].grade)  # It may lie in the next cache line.
            kept = 0
            for i in range(count):
                walks[kept] = node = self.links[walks[i]].parent
                kept += node != NONE
            count = kept

    cdef inline void join(self, uint32_t a, uint32_t b, uint32_t weight) noexcept nogil:
        cdef UpLink* links = self.links
        cdef UpLink displaced
        while a != NONE:
            a, b = climb(links, a, weight), climb(links, b, weight)
            if a == b:
                return
            if priority(a, links[a].grade) > priority(b, links[b].grade):
                a, b = b, a
            displaced = links[a]
            links[a] = UpLink(weight, b, displaced.grade)
            self.changed[self.changes] = a
            self.changes += ~self.flags[a >> 3] >> (a & 7) & 1
            self.flags[a >> 3] |= 1 << (a & 7)
            # The old link was heavier than the new one, so it may as well start from `b`.
            a, weight = displaced.parent, displaced.weight

    cdef int end_level(self) except -1 nogil:
        """Record the links that this level changed, each pointed as far up as it may be."""
        cdef uint32_t node
        cdef UpLink* link
        cdef uint32_t i
        for i in range(self.changes):
            prefetch(&self.links[self.changed[min(i + 32, self.changes - 1)]])
            node = self.changed[i]
            link = &self.links[node]
            link.parent = climb(self.links, link.parent, link.weight)
            self.flags[node >> 3] = 0
            (<Relink*>put(self.log, node >> self.shift))[0] = Relink(
                self.level, link.weight, node, link.parent
            )
        self.changes = 0
        if self.level == self.checkpoint != NONE:
            with gil:
                self.note_shortcuts()
        return 0

    cdef int note_shortcuts(self) except -1:
        cdef Marks marks = Marks(<const int64_t*>address(self.marks, 8), len(self.marks))
        cdef uint32_t hub, number = marks_below(marks, self.level) // self.stride
        found_array = self.scratch.zeros(self.nodes, np.uint8)
        work_array = self.scratch.zeros(self.nodes, np.uint32)
        cdef uint32_t* work = <uint32_t*>address(work_array, 4)
        cdef uint8_t* found = <uint8_t*>address(found_array)
        with nogil:
            tick(self.reader, self.nodes)
            hub = find_hub(self.links, self.nodes, work)
            find_shortcuts(self.links, self.nodes, hub, marks, work, found)
        self.shortcuts[number::self.width] = found_array
        self.hubs[number] = [hub, self.links[hub].grade]
        self.checkpoint = marks.ranks[(number - 1) * self.stride] if number else NONE
        return 0

    cdef int count_changes(self) except -1:
        self.counts = self.scratch.in_order(self.nodes, np.uint32)
        cdef uint32_t* counts = <uint32_t*>address(self.counts, 4)
        cdef const Relink* changes
        cdef Py_ssize_t i, count
        for bucket in range(self.log.count):
            for block in self.log.blocks(bucket):
                changes, count = <const Relink*>address(block), len(block) // sizeof(Relink)
                tick(self.reader, count)
                for i in range(count):
                    counts[changes[i].node] += 1
        return 0


cdef inline uint32_t climb(UpLink* links, uint32_t node, uint32_t high) noexcept nogil:
    """The foremost node joined to `node` up to `high`.

    Links are shortened on the way. That needs no record, since the longer ones stay true.
    """
    cdef UpLink* above
    while links[node].weight <= high:
        above = &links[links[node].parent]
        if above.weight <= links[node].weight:
            links[node].parent = above.parent
        node = links[node].parent
    return node


cdef uint32_t find_hub(const UpLink* links, uint32_t nodes, uint32_t* children) noexcept nogil:
    """The node with the most children, which as a rule leads the largest cluster."""
    cdef uint32_t node, hub = 0
    for node in range(nodes):
        if links[node].parent != NONE:
            children[links[node].parent] += 1
    for node in range(nodes):
        if children[node] > children[hub]:
            hub = node
    return hub


cdef void find_shortcuts(
    const UpLink* links, uint32_t nodes, uint32_t hub, Marks marks, uint32_t* stack, uint8_t* found
) noexcept nogil:
    """Find the first mark at which each node is joined to `hub`: up from there, then down."""
    cdef uint32_t start, node = hub, depth = 0
    cdef uint8_t mark = 0
    memset(found, UNKNOWN, nodes)
    while node != NONE:
        found[node] = mark
        mark, node = cover(marks, mark, links[node].weight), links[node].parent
    for start in range(nodes):
        node = start
        while node != NONE and found[node] == UNKNOWN:
            stack[depth] = node
            depth += 1
            node = links[node].parent
        mark = NEVER if node == NONE else found[node]
        while depth:
            depth -= 1
            mark = cover(marks, mark, links[stack[depth]].weight)
            found[stack[depth]] = mark


cdef inline uint8_t cover(Marks marks, uint8_t mark, uint32_t weight) noexcept nogil:
    """The first mark, from `mark` on, that is at least `weight`."""
    if mark == NEVER or weight <= marks.ranks[mark]:
        return mark
    return marks_below(marks, weight)


cdef inline uint32_t marks_below(Marks marks, int64_t rank) noexcept nogil:
    return lower_bound(marks.ranks, marks.count, rank, 8)


cdef inline uint8_t grade_of(uint64_t degree) noexcept nogil:
    """Hubs go on top, where they shorten many climbs. Large degrees are told apart coarsely."""
    return degree if degree < 32 else <uint8_t>(8 * log2(<double>degree) - 8)
