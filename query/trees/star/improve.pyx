"""STAR's second phase: replace loose paths by cheaper ones, heaviest first, until none can be.

A path that could not be replaced is tried again once the queue has run out, and only if the tree
has changed since. A half-edge's `note` is the version of the tree in which its path last held.

Invariant: the tree is whole between two searches, so it is an answer after a timeout.
Each replacement gains more than rounding could feign, so no tree comes twice and the loop ends.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap, heap_pop, heap_push
from wgsdb.query.trees.star.reconnect cimport Reconnector, to_beat
from wgsdb.query.trees.subtree cimport SEVERAL, LoosePath, Subtree, Vertex, is_fixed, vertex_of
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.containers.vector cimport Vector, u32_list, u32s
from wgsdb.storage.file.pages cimport tick


def improve(Subtree tree, double epsilon):
    """Replace a path only by one that costs at most 1 / (1 + `epsilon`) as much."""
    cdef Improver improver = Improver(tree, epsilon)
    with nogil:
        while improver.sweep():
            improver.version += tree.prune() > 0


cdef inline bint can_swap(Subtree tree, uint32_t vertex) noexcept nogil:
    """Whether a vertex is a leaf that serves one group, which has other members."""
    cdef uint32_t group = tree.vertices[vertex].serves
    if tree.vertices[vertex].degree != 1 or group == NONE or group == <uint32_t>SEVERAL:
        return False
    return tree.groups.starts[group + 1] - tree.groups.starts[group] > 1


@cython.final
cdef class Improver:
    cdef Subtree tree
    cdef Reconnector cut
    cdef Heap queue  # By descending cost.
    cdef Vector halves
    cdef LoosePath path
    cdef double epsilon
    cdef uint32_t version
    cdef uint32_t ends[4]

    def __cinit__(self, Subtree tree, double epsilon):
        self.tree, self.cut = tree, Reconnector(tree)
        self.queue, self.halves = Heap(), Vector(4)
        self.epsilon = epsilon
        self.version = 1

    cdef int sweep(self) except -1 nogil:
        """Try every loose path, and those that changes make. Returns 1 if the tree changed."""
        cdef uint32_t vertex, half, before = self.version
        cdef uint64_t item  # The version when it was queued, and a half-edge.
        for vertex in range(self.tree.vertex_store.size):
            if self.tree.vertices[vertex].node != NONE and is_fixed(self.tree, vertex):
                self.enqueue(vertex, True)
        while self.queue.size:
            item = heap_pop(self.queue)
            half = <uint32_t>item
            if self.tree.halves[half].edge != NONE and self.tree.halves[half].note < item >> 32:
                if self.attempt(half):
                    self.enqueue_changed()
        return self.version != before

    cdef int enqueue_changed(self) except -1 nogil:
        """Paths have merged at the old ends of the last replacement, and split at the new."""
        cdef int i
        for i in range(4):
            if self.tree.vertices[self.ends[i]].degree <= (2 if i < 2 else 3):
                self.enqueue(self.ends[i], False)
        return 0

    cdef int enqueue(self, uint32_t vertex, bint sweeping) except -1 nogil:
        """Queue the loose paths at a vertex. A sweep takes each from one end only."""
        cdef uint32_t half = self.tree.vertices[vertex].first
        while half != NONE:
            self.tree.loose_path(half, &self.path, self.halves)
            if not sweeping or self.path.first < self.path.last:
                heap_push(self.queue, -self.path.cost, <uint64_t>self.version << 32 | half)
            half = self.tree.halves[half].next
        return 0

    cdef int attempt(self, uint32_t half) except -1 nogil:
        """Returns 1 if the loose path through `half` was replaced."""
        cdef Py_ssize_t i
        cdef bint swapped = False
        cdef uint32_t turn
        for turn in range(2):
            self.tree.loose_path(half ^ turn, &self.path, self.halves)
            if can_swap(self.tree, self.path.first):
                swapped = True
                if self.replace(True):
                    return 1
        if not swapped and self.replace(False):
            return 1
        for i in range(self.halves.size):
            self.held(u32s(self.halves)[i])
        return 0

    cdef inline void held(self, uint32_t half) noexcept nogil:
        self.tree.halves[half].note = self.tree.halves[half ^ 1].note = self.version

    cdef int replace(self, bint swap) except -1 nogil:
        cdef double cost = self.path.cost + swap * self.tree.vertices[self.path.first].cost
        tick(self.tree.graph.reader, self.halves.size)
        if not self.cut.find(self.path, self.halves, swap, to_beat(self.tree, cost, self.epsilon)):
            return 0
        self.version += 1
        self.splice(self.tree, self.cut.nodes, self.cut.edges, swap)
        return 1

    cdef int splice(self, Subtree tree, Vector nodes, Vector edges, bint swap) except -1 nogil:
        """Put a new path in place of the current one."""
        cdef uint32_t group = tree.vertices[self.path.first].serves
        cdef Py_ssize_t half, old_halves = tree.half_store.size
        tree.cut_out(self.halves)
        if swap:
            tree.remove(self.path.first)
        tree.add_path(nodes, edges)
        self.ends[0], self.ends[1] = self.path.first, self.path.last
        self.ends[2] = vertex_of(tree, u32s(nodes)[0])
        self.ends[3] = vertex_of(tree, u32s(nodes)[edges.size])
        cdef Vertex* last = &tree.vertices[self.ends[3]]
        if swap:
            last.serves = group if last.serves == NONE else <uint32_t>SEVERAL
        else:
            for half in range(old_halves, tree.half_store.size, 2):
                self.held(half)
        return 0


@cython.final
cdef class Detours:
    """The next best ways round the edges of whatever tree `tree` holds."""

    cdef Subtree tree
    cdef Reconnector cut
    cdef Vector halves

    def __cinit__(self, Subtree tree):
        self.tree, self.cut, self.halves = tree, Reconnector(tree), Vector(4)
        self.cut.banned = IntMap()

    def around(self, uint32_t position, banned, double slack):
        """Replace the loose path of a newly built tree's edge number `position`.

        The new path avoids that edge and the `banned` ones, and adds less than `slack`.
        Gives `(the edge, edges out, edges in, a node of the new path)` for each way to do it.
        """
        cdef LoosePath path
        cdef uint32_t turn, half, edge = self.tree.halves[2 * position].edge
        cdef bint swap, done
        cdef double bound
        cdef list found = []
        self.cut.banned.clear()
        for other in (edge, *banned):
            map_entry(self.cut.banned, other)[0] = 1
        for turn in range(2):
            self.tree.loose_path(2 * position + turn, &path, self.halves)
            swap = can_swap(self.tree, path.first)
            if not swap and (turn or can_swap(self.tree, path.last)):
                continue
            bound = path.cost + swap * self.tree.vertices[path.first].cost + slack
            with nogil:
                tick(self.tree.graph.reader, self.halves.size)
                done = self.cut.find(path, self.halves, swap, bound)
            if done:
                out = [self.tree.halves[half].edge for half in u32_list(self.halves)]
                found.append((edge, out, u32_list(self.cut.edges), u32s(self.cut.nodes)[0]))
        return found
