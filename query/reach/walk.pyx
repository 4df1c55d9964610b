"""Reachability with no index: breadth first, depth first, and breadth first from both ends.

Cost: O(m) for the m arcs read. A bottleneck takes O(m log m).
Invariant: a marked node's `origin` is the side that reached it.
"""

cimport cython
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t
from libc.string cimport memcpy

from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.workspace cimport Link, is_done, is_marked, mark, mark_done
from wgsdb.query.reach.method cimport ReachMethod
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport push_u32, u32s
from wgsdb.storage.graph.columns cimport read_key
from wgsdb.storage.graph.view cimport (
    BACKWARD, FORWARD, Cursor, Direction, admits_node, exempt_only, next_arc, open_arcs
)

from wgsdb.query.core.found import Found
from wgsdb.storage.graph.filters import Filter


cdef struct DfsFrame:
    uint32_t node
    Cursor arcs


@cython.final
cdef class Walker(ReachMethod):
    """Searches by `method`, unless `screen`, an index of all edges either way, says no.

    If `trusted`, the screen is of this very view, and its "yes" counts too wherever it is sure.
    Each question adds its range to `graph`, which has none. `max_hops` is not for `dfs`.
    """

    cdef readonly Graph graph
    cdef ReachMethod screen
    cdef Graph unbounded
    cdef bint deep, both_ends, linked, trusted
    cdef int64_t low, high, max_hops
    cdef Workspace space
    cdef Vector ahead, behind, stack
    # The arc on which the two sides met: its end on each side, and its edge.
    cdef uint32_t ends[2]
    cdef uint32_t bridge

    def __init__(
        self, Graph graph, str on, str method, ReachMethod screen, max_hops=None, bint trusted=False
    ):
        super().__init__(graph.reader, on)
        self.trusted = trusted
        self.unbounded, self.method, self.screen = graph, method, screen
        self.max_hops = INT64_MAX if max_hops is None else max_hops
        self.deep, self.both_ends = method == "dfs", method == "bidirectional"
        self.space = Workspace(graph.node_rows)
        self.ahead, self.behind, self.stack = Vector(4), Vector(4), Vector(1)

    def witness(self, uint32_t s, uint32_t t, int64_t low, int64_t high):
        """A path of the fewest edges, which cost 1 each, or None. Not for `dfs` or `trusted`."""
        self.linked = True
        if not self.reaches(s, t, low, high):
            return None
        if s == t:
            self.begin(s, t, low, high)
            return Found(0, [s], [])
        nodes, edges = self.trace(self.ends[0])
        far_nodes, far_edges = self.trace(self.ends[1])
        edges = [*reversed(edges), self.bridge, *far_edges]
        return Found(len(edges), [*reversed(nodes), *far_nodes], edges)

    def bottleneck(self, uint32_t s, uint32_t t, int64_t low, int64_t high, bint widest):
        cdef Heap heap = Heap()
        # Turning every bit over reverses the order of keys.
        cdef int64_t flip = -1 if widest else 0
        if self.screen is not None and not self.screen.reaches(s, t, low, high):
            return None
        if self.trusted:
            key = self.screen.bottleneck(s, t, low, high, widest)
            if self.screen.is_sure(s, key if widest else low, high if widest else key):
                return key
        with nogil:
            if self.begin(s, t, low, high):
                self.minimax(heap, s, t, flip)
        return worst_key(self.space, t) ^ flip if is_marked(self.space, t) else None

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        if self.screen is not None and not self.screen.joins(s, t, low, high):
            return 0
        if self.trusted and self.screen.is_sure(s, low, high):
            return 1
        if not self.begin(s, t, low, high):
            return 0
        if self.deep:
            return depth_first(self.graph, self.space, self.stack, s, t, None)
        return self.breadth_first(s, t)

    cdef void announce_node(self, uint32_t node) noexcept nogil:
        if self.screen is not None:
            self.screen.announce_node(node)

    cdef int begin(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        """Get ready to search within a range. Returns 0 if that leaves out one of the ends."""
        if self.graph is None or low != self.low or high != self.high:
            with gil:
                on = None if low == INT64_MIN else self.column.name
                self.graph = self.unbounded
                if on is not None:
                    rest = self.graph.filter[3:]
                    self.graph = self.graph.replace(filter=Filter(on, low, high, *rest))
                self.reader.ran(self.method)
            self.low, self.high = low, high
        cdef uint32_t ends[2]
        ends[0], ends[1] = s, t
        exempt_only(self.graph, ends, 2)
        self.space.reset()
        return admits_node(self.graph, s) and admits_node(self.graph, t)

    cdef int breadth_first(self, uint32_t s, uint32_t t) except -1 nogil:
        """A whole layer at a time, the smaller first, so that the sides meet on a shortest path."""
        cdef Py_ssize_t done_ahead = 0, done_behind = 0
        cdef int64_t hops = self.max_hops
        self.ahead.size = self.behind.size = 0
        self.enter(self.ahead, s, FORWARD, Link(NONE, NONE))
        self.enter(self.behind, t, BACKWARD, Link(NONE, NONE))
        while hops and done_ahead < self.ahead.size and done_behind < self.behind.size:
            hops -= 1
            if self.both_ends and self.behind.size - done_behind < self.ahead.size - done_ahead:
                if self.grow(self.behind, &done_behind, BACKWARD):
                    return 1
            elif self.grow(self.ahead, &done_ahead, FORWARD):
                return 1
        return 0

    cdef int grow(self, Vector queue, Py_ssize_t* done, Direction side) except -1 nogil:
        """Expand a side's last layer. Returns 1 on meeting the other side."""
        cdef Cursor arc
        cdef uint32_t node
        cdef Py_ssize_t stop = queue.size
        while done[0] < stop:
            node = u32s(queue)[done[0]]
            done[0] += 1
            open_arcs(self.graph, &arc, node, side)
            while next_arc(self.graph, &arc):
                if not is_marked(self.space, arc.node):
                    self.enter(queue, arc.node, side, Link(node, arc.edge))
                elif self.space.labels[arc.node].origin != <uint32_t>side:
                    self.ends[<int>side], self.ends[1 - <int>side] = node, arc.node
                    self.bridge = arc.edge
                    return 1
        return 0

    cdef inline int enter(
        self, Vector queue, uint32_t node, Direction side, Link link
    ) except -1 nogil:
        mark(self.space, node)
        self.space.labels[node].origin = side
        if self.linked:
            self.space.links[node] = link
        return push_u32(queue, node)

    cdef tuple trace(self, uint32_t node):
        """The nodes and edges from `node` back to the start of its side."""
        nodes, edges = [node], []
        while self.space.links[node].parent != NONE:
            edges.append(self.space.links[node].edge)
            node = self.space.links[node].parent
            nodes.append(node)
        return nodes, edges

    cdef int minimax(self, Heap heap, uint32_t s, uint32_t t, int64_t flip) except -1 nogil:
        """Label `t` with the least, over all paths, of the path's worst key.

        The heap rounds keys and the labels do not, so a node may be reopened by a near tie.
        """
        cdef Cursor arc
        cdef uint32_t node
        cdef int64_t key = INT64_MIN ^ flip
        if self.on_nodes:
            read_key(self.column, s, &key)
        offer(self.space, heap, s, key ^ flip)
        while heap.size:
            if is_marked(self.space, t) and heap_min(heap) > <double>worst_key(self.space, t):
                break
            node = heap_pop(heap)
            if is_done(self.space, node) or (
                is_marked(self.space, t) and worst_key(self.space, node) >= worst_key(self.space, t)
            ):
                continue
            mark_done(self.space, node)
            open_arcs(self.graph, &arc, node, FORWARD)
            while next_arc(self.graph, &arc):
                if is_marked(self.space, arc.node) and (
                    worst_key(self.space, arc.node) <= worst_key(self.space, node)
                ):
                    continue
                read_key(self.column, arc.node if self.on_nodes else arc.edge, &key)
                offer(self.space, heap, arc.node, max(key ^ flip, worst_key(self.space, node)))
        return 0


cdef inline int64_t worst_key(Workspace space, uint32_t node) noexcept nogil:
    """The key that `offer` keeps in the bytes of a label's distance."""
    cdef int64_t key
    memcpy(&key, &space.labels[node].distance, 8)
    return key


cdef inline int offer(Workspace space, Heap heap, uint32_t node, int64_t key) except -1 nogil:
    if is_marked(space, node) and worst_key(space, node) <= key:
        return 0
    mark(space, node)
    memcpy(&space.labels[node].distance, &key, 8)
    return heap_push(heap, <double>key, node)


cdef int depth_first(
    Graph graph, Workspace seen, Vector stack, uint32_t start, uint32_t goal, Vector finished
) except -1 nogil:
    """Mark what the unmarked `start` reaches, and return 1 on meeting `goal`.

    `finished`, unless None, gets each node as it is left. `stack` is bytes to work in.
    """
    cdef DfsFrame* top = NULL
    cdef uint32_t node = start
    stack.size = 0
    while node != goal:
        if not is_marked(seen, node):
            mark(seen, node)
            stack.resize(stack.size + sizeof(DfsFrame))
            top = <DfsFrame*>(stack.data + stack.size) - 1
            top.node = node
            open_arcs(graph, &top.arcs, node, FORWARD)
        while not next_arc(graph, &top.arcs):
            if finished is not None:
                push_u32(finished, top.node)
            stack.size -= sizeof(DfsFrame)
            if not stack.size:
                return 0
            top -= 1
        node = top.arcs.node
    return 1
