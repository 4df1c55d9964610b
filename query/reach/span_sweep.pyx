"""The sweep that finds what the span index stores: how one forest changes as `low` falls.

Invariant: a node's link weighs the least `high` at which it is joined to a node of higher
priority, and leads to such a node. So climbing over the links up to `high` ends at the foremost
node of the component. An edge is added by zipping together the two ways up from its ends.

At a few levels, the checkpoints, the sweep also notes how soon each node is joined to a hub.

Cost: O(log n) expected steps an edge, and 21 bytes a node besides one for each checkpoint.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from wgsdb.query.reach.edges cimport Edge, SortedEdges, unpack
from wgsdb.query.reach.keys cimport count_below
from wgsdb.query.reach.span_links cimport Change, priority
from wgsdb.storage.graph cimport FORWARD, Graph
from wgsdb.storage.intmap cimport NONE, prefetch
from wgsdb.storage.pages cimport Reader, tick
from wgsdb.storage.sorting cimport Entry
from wgsdb.storage.vector cimport Vector, address, push

import numpy as np

cdef enum:
    CHANGES_PER_CHUNK = 1 << 18
    MARKS = 128
    MOST_CHECKPOINTS = 32
    NEVER = 255  # In place of a shortcut's mark.


cdef struct Link:
    uint32_t weight, parent  # Both NONE at a root.
    uint8_t grade
    uint8_t changed


@cython.final
cdef class Sweep:
    """After `run`, what the index is to hold.

    `marks` are the ranks (int64) of weights that split the edges evenly, and every `stride`-th
    mark is a checkpoint. `shortcuts` has `width` bytes a node: for each checkpoint, the first
    mark at which the node is joined to the checkpoint's hub. `counts` (uint32) is each node's
    number of changes, and `chunks` hold the changes.
    """

    cdef readonly object marks, grades, counts, shortcuts
    cdef readonly list hubs, chunks
    cdef readonly uint32_t width, stride
    cdef Reader reader
    cdef SortedEdges edges
    cdef object scratch, link_array, changed_array
    cdef Link* links
    cdef uint32_t* count_data
    # The level being swept, the next checkpoint's, and the nodes whose links it has changed.
    cdef uint32_t nodes, level, checkpoint, changes
    cdef uint32_t* changed
    cdef Vector log

    def __cinit__(self, Reader reader, scratch, SortedEdges edges):
        self.reader, self.scratch, self.edges = reader, scratch, edges
        self.nodes, self.level = reader.catalog.node_rows, NONE
        self.log, self.chunks, self.hubs = Vector(sizeof(Change)), [], []
        self.link_array = scratch.zeros(self.nodes, f"V{sizeof(Link)}")
        self.changed_array = scratch.zeros(self.nodes, np.uint32)
        self.grades = scratch.zeros(self.nodes, np.uint8)
        self.counts = scratch.zeros(self.nodes, np.uint32)
        self.links = <Link*>address(self.link_array)
        self.changed = <uint32_t*>address(self.changed_array)
        self.count_data = <uint32_t*>address(self.counts)
        self.grade_nodes()
        self.choose_marks()

    def run(self, progress):
        done = 0
        for batch in self.edges.batches():
            progress("sweeping edges", done, self.edges.count)
            self.add(<const Entry*>address(batch), len(batch))
            done += len(batch)
        self.end_level()
        self.spill()
        self.link_array = self.changed_array = self.edges = None

    cdef int grade_nodes(self) except -1:
        cdef Graph graph = Graph(self.reader, weight=None, directed=False)
        cdef uint8_t* grades = <uint8_t*>address(self.grades)
        cdef uint32_t node
        with nogil:
            for node in range(self.nodes):
                tick(self.reader, 1)
                grades[node] = grade_of(graph.degree(node, FORWARD))
                self.links[node] = Link(NONE, NONE, grades[node], False)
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
        self.shortcuts = self.scratch.zeros(<uint64_t>self.nodes * self.width, np.uint8)
        self.checkpoint = self.marks[(len(self.hubs) - 1) * self.stride] if self.width else NONE
        return 0

    cdef int add(self, const Entry* entries, Py_ssize_t count) except -1:
        cdef Edge edge
        cdef Py_ssize_t i
        with nogil:
            for i in range(count):
                tick(self.reader, 4)
                if i + 8 < count:
                    prefetch(&self.links[entries[i + 8].item >> 32])
                    prefetch(&self.links[<uint32_t>entries[i + 8].item])
                unpack(self.edges, entries[i], &edge)
                if edge.level != self.level:
                    self.end_level()
                    self.level = edge.level
                self.join(edge.a, edge.b, edge.weight)
        return 0

    cdef inline void join(self, uint32_t a, uint32_t b, uint32_t weight) noexcept nogil:
        cdef Link* links = self.links
        cdef Link displaced
        while a != NONE:
            a, b = climb(links, a, weight), climb(links, b, weight)
            if a == b:
                return
            if priority(a, links[a].grade) > priority(b, links[b].grade):
                a, b = b, a
            displaced = links[a]
            links[a] = Link(weight, b, displaced.grade, True)
            if not displaced.changed:
                self.changed[self.changes] = a
                self.changes += 1
            # The old link was heavier than the new one, so it may as well start from `b`.
            a, weight = displaced.parent, displaced.weight

    cdef int end_level(self) except -1 nogil:
        """Record the links that this level changed, each pointed as far up as it may be."""
        cdef uint32_t node
        cdef Link* link
        cdef uint32_t i
        for i in range(self.changes):
            node = self.changed[i]
            link = &self.links[node]
            link.parent, link.changed = climb(self.links, link.parent, link.weight), False
            self.count_data[node] += 1
            (<Change*>push(self.log))[0] = Change(self.level, link.weight, node, link.parent)
            if self.log.size == CHANGES_PER_CHUNK:
                with gil:
                    self.spill()
        self.changes = 0
        if self.level == self.checkpoint != NONE:
            with gil:
                self.note_shortcuts()
        return 0

    cdef int note_shortcuts(self) except -1:
        """The hub is the node with the most children, which leads the largest cluster."""
        cdef const int64_t* marks = <const int64_t*>address(self.marks)
        cdef uint32_t node, weight, hub = 0, count = len(self.marks)
        cdef uint32_t number = count_below(marks, count, self.level) // self.stride
        cdef uint8_t* shortcut = <uint8_t*>address(self.shortcuts) + number
        cdef uint32_t* children = self.changed  # It is not in use between two levels.
        with nogil:
            memset(children, 0, 4 * <size_t>self.nodes)
            for node in range(self.nodes):
                if self.links[node].parent != NONE:
                    children[self.links[node].parent] += 1
            for node in range(self.nodes):
                hub = node if children[node] > children[hub] else hub
            for node in range(self.nodes):
                tick(self.reader, 2)
                weight = heaviest_between(self.links, node, hub)
                shortcut[0] = NEVER if weight == NONE else count_below(marks, count, weight)
                shortcut += self.width
        self.hubs[number] = [hub, self.links[hub].grade]
        self.checkpoint = marks[(number - 1) * self.stride] if number else NONE
        return 0

    cdef int spill(self) except -1:
        self.chunks.append(self.scratch.keep(np.frombuffer(self.log, np.uint8)))
        self.log = Vector(sizeof(Change))
        return 0


cdef inline uint32_t climb(Link* links, uint32_t node, uint32_t high) noexcept nogil:
    """The foremost node joined to `node` up to `high`.

    Links are shortened on the way. That needs no record, since the longer ones stay true.
    """
    cdef Link* above
    while links[node].weight <= high:
        above = &links[links[node].parent]
        if above.weight <= links[node].weight:
            links[node].parent = above.parent
        node = links[node].parent
    return node


cdef inline uint32_t heaviest_between(const Link* links, uint32_t a, uint32_t b) noexcept nogil:
    """The least `high` that joins two nodes, or NONE."""
    cdef uint32_t weight = 0
    cdef uint64_t lower = priority(a, links[a].grade), upper = priority(b, links[b].grade)
    while lower != upper:
        lower, upper = min(lower, upper), max(lower, upper)
        weight, a = max(weight, links[<uint32_t>lower].weight), links[<uint32_t>lower].parent
        if a == NONE:
            break
        lower = priority(a, links[a].grade)
    return weight


cdef inline uint8_t grade_of(uint64_t degree) noexcept nogil:
    """Hubs go on top, where they shorten many climbs. Large degrees are told apart coarsely."""
    return degree if degree < 32 else <uint8_t>(8 * log2(<double>degree) - 8)
