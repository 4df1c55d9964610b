"""The graph with no weights, directions, loops or parallel edges, in memory, to be ordered."""

cimport cython
from libc.stdint cimport uint32_t

from wgsdb.storage.containers.vector cimport Vector, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

cdef enum:
    # Peeling edits the lists of a node's neighbours, so it leaves alone those next to long ones.
    LONGEST_EDITED = 64
    # It stops once a round takes less than this fraction of the nodes that are left.
    LEAST_GAIN = 200


@cython.final
cdef class Skeleton:
    """`graph` must ignore direction."""

    cdef Graph graph
    cdef Vector firsts, degrees, heads
    # The nodes (uint32) that were peeled, in order, and those that are left.
    cdef readonly Vector peeled, core

    def __cinit__(self, Graph graph):
        cdef uint32_t node, count = graph.node_rows
        cdef Vector seen = Vector(4, count)
        cdef Cursor arc
        self.graph, self.firsts, self.degrees = graph, Vector(4, count), Vector(4, count)
        self.heads, self.peeled, self.core = Vector(4), Vector(4), Vector(4)
        with nogil:
            for node in range(count):
                u32s(self.firsts)[node] = self.heads.size
                u32s(seen)[node] = node + 1
                open_arcs(graph, &arc, node, FORWARD)
                while next_arc(graph, &arc):
                    if u32s(seen)[arc.node] != node + 1:
                        u32s(seen)[arc.node] = node + 1
                        push_u32(self.heads, arc.node)
                u32s(self.degrees)[node] = self.heads.size - u32s(self.firsts)[node]
                push_u32(self.core, node)

    def peel(self):
        """Contract the nodes of degree two or less, which adds no edge to the total.

        Each round takes an independent set, so a chain becomes a tree of logarithmic height.
        """
        cdef Vector touched = Vector(4, self.graph.node_rows)
        cdef Py_ssize_t i, kept, before
        cdef uint32_t node, round = 0
        with nogil:
            while self.core.size:
                round, before, kept = round + 1, self.core.size, 0
                tick(self.graph.reader, before)
                for i in range(before):
                    node = u32s(self.core)[i]
                    if u32s(touched)[node] != round and self.contract(node, u32s(touched), round):
                        push_u32(self.peeled, node)
                    else:
                        u32s(self.core)[kept] = node
                        kept += 1
                self.core.size = kept
                if (before - kept) * LEAST_GAIN < before:
                    break

    def core_lists(self):
        """The start (uint32) of each list of the core, and their heads as positions in it."""
        cdef Vector places = Vector(4, self.graph.node_rows), starts = Vector(4), heads = Vector(4)
        cdef Py_ssize_t i, j
        cdef uint32_t node
        with nogil:
            for i in range(self.core.size):
                u32s(places)[u32s(self.core)[i]] = i
            for i in range(self.core.size):
                node = u32s(self.core)[i]
                push_u32(starts, heads.size)
                for j in range(u32s(self.degrees)[node]):
                    push_u32(heads, u32s(places)[self.around(node)[j]])
            push_u32(starts, heads.size)
        return starts, heads

    def widest_layer(self, uint32_t most_degree):
        """The most nodes at one depth of a breadth-first search that avoids larger degrees."""
        cdef Vector seen = Vector(1, self.graph.node_rows), queue = Vector(4)
        cdef Py_ssize_t i, j, stop, done = 0, widest = 0
        cdef uint32_t node
        with nogil:
            for i in range(self.core.size):
                self.visit(u32s(self.core)[i], most_degree, seen, queue)
                while done < queue.size:
                    stop, widest = queue.size, max(widest, queue.size - done)
                    tick(self.graph.reader, stop - done)
                    while done < stop:
                        node = u32s(queue)[done]
                        done += 1
                        for j in range(u32s(self.degrees)[node]):
                            self.visit(self.around(node)[j], most_degree, seen, queue)
        return widest

    cdef inline int visit(
        self, uint32_t node, uint32_t most_degree, Vector seen, Vector queue
    ) except -1 nogil:
        if not seen.data[node] and u32s(self.degrees)[node] <= most_degree:
            seen.data[node] = True
            push_u32(queue, node)
        return 0

    cdef inline uint32_t* around(self, uint32_t node) noexcept nogil:
        return u32s(self.heads) + u32s(self.firsts)[node]

    cdef bint contract(self, uint32_t node, uint32_t* touched, uint32_t round) noexcept nogil:
        cdef uint32_t i, degree = u32s(self.degrees)[node]
        cdef const uint32_t* ends = self.around(node)
        if degree > 2:
            return False
        for i in range(degree):
            if u32s(self.degrees)[ends[i]] > LONGEST_EDITED:
                return False
        for i in range(degree):
            touched[ends[i]] = round
            self.relink(ends[i], node, ends[degree - 1 - i])
        return True

    cdef void relink(self, uint32_t node, uint32_t old, uint32_t new) noexcept nogil:
        """In a node's list put `new` for `old`, or nothing if it is there or is the node itself."""
        cdef uint32_t* heads = self.around(node)
        cdef uint32_t i, place = 0
        cdef bint is_known = new == node
        for i in range(u32s(self.degrees)[node]):
            is_known |= heads[i] == new
            if heads[i] == old:
                place = i
        if is_known:
            u32s(self.degrees)[node] -= 1
        heads[place] = heads[u32s(self.degrees)[node]] if is_known else new
