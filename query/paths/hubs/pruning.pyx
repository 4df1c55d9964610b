"""Pruned labelling (Akiba, Iwata and Yoshida, "Fast Exact Shortest-Path Distance Queries on
Large Networks by Pruned Landmark Labeling").

Nodes become hubs one at a time. A search from each adds it to the label of every node that it
reaches, and stops wherever the earlier hubs already give the distance.

Cost: the labels are held in memory, 16 bytes an entry, until they are written.
Invariant: a pair with a shortest path through any hub so far has its distance in the labels.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc

from wgsdb.query.core.heap cimport heap_top
from wgsdb.query.core.search cimport settle
from wgsdb.storage.containers.intmap cimport prefetch
from wgsdb.storage.containers.vector cimport doubles, out_of_memory, push, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport BACKWARD, FORWARD

from functools import partial

from wgsdb.storage.graph.packing import ARC
from wgsdb.storage.graph.ragged import write_lists

cdef enum:
    HOPS_PER_WRITE = 1 << 18


@cython.final
@cython.no_gc_clear
cdef class Labelling:
    def __cinit__(self, Graph graph, double limit):
        cdef Py_ssize_t rank
        self.graph = graph
        self.limit = limit
        self.search = Search(graph)
        self.lists = Vector(sizeof(Hops), <Py_ssize_t>graph.node_rows * (1 + graph.directed))
        self.is_hub = Vector(1, graph.node_rows)
        self.to_hub = Vector(8, graph.node_rows)
        self.reached = Vector(4)
        for rank in range(graph.node_rows):
            doubles(self.to_hub)[rank] = INFINITY

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(0 if self.lists is None else self.lists.size):
            free((<Hops*>self.lists.data)[i].hops)

    def add_hubs(self, Vector order, uint64_t entries):
        """Rank the next nodes of `order`, which starts with those ranked, until that many new
        entries have been made."""
        entries += self.entries
        with nogil:
            while self.ranked < order.size and self.entries < entries:
                self.add_hub(u32s(order)[self.ranked])

    def write(self, writer, str prefix, progress):
        for incoming, side in enumerate(("/out", "/in")[:1 + self.graph.directed]):
            batches = partial(self.batches, incoming, progress)
            write_lists(writer, prefix + side, ARC, batches, aligned=True)

    def batches(self, bint incoming, progress):
        cdef Vector lengths = Vector(8), hops = Vector(sizeof(Hop))
        cdef Hops* label
        cdef uint32_t node
        for node in range(self.graph.node_rows):
            label = self.side(incoming) + node
            (<int64_t*>push(lengths))[0] = label.size
            hops.extend(label.hops, label.size)
            if hops.size >= HOPS_PER_WRITE or node + 1 == self.graph.node_rows:
                progress("writing labels", node, self.graph.node_rows)
                yield lengths, hops
                lengths, hops = Vector(8), Vector(sizeof(Hop))

    cdef Hops* side(self, bint incoming) noexcept nogil:
        cdef Hops* lists = <Hops*>self.lists.data
        return lists + self.graph.node_rows if incoming and self.graph.directed else lists

    cdef int explore(self, uint32_t root, bint backward) except -1 nogil:
        """Fill `reached` with the nodes whose distance from `root` (or to it) is not yet known."""
        cdef const Hops* own = self.side(backward) + root
        cdef const Hops* labels = self.side(not backward)
        cdef double* to_hub = doubles(self.to_hub)
        cdef uint32_t i, node
        for i in range(own.size):
            to_hub[own.hops[i].hub] = own.hops[i].distance
        self.reached.size = 0
        self.search.reset()
        self.search.direction = BACKWARD if backward else FORWARD
        self.search.limit = self.limit
        self.search.add_source(root, 0, 0)
        while settle(self.search):
            node = self.search.node
            if self.is_hub.data[node]:
                continue
            if self.search.heap.size:
                prefetch(labels[heap_top(self.search.heap)].hops)
            tick(self.graph.reader, labels[node].size >> 3)
            if not covers(&labels[node], to_hub, self.search.distance):
                push_u32(self.reached, node)
                self.search.expand()
        for i in range(own.size):
            to_hub[own.hops[i].hub] = INFINITY
        return 0

    cdef int add_hub(self, uint32_t root) except -1 nogil:
        cdef Py_ssize_t i
        cdef uint32_t node
        cdef int backward
        for backward in range(1 + self.graph.directed):
            self.explore(root, backward)
            for i in range(self.reached.size):
                node = u32s(self.reached)[i]
                add_hop(
                    self.side(not backward) + node,
                    Hop(
                        self.search.space.labels[node].distance,
                        self.ranked,
                        self.search.space.links[node].edge,
                    ),
                )
            self.entries += self.reached.size
        self.is_hub.data[root] = True
        self.ranked += 1
        return 0


cdef inline bint covers(const Hops* label, const double* to_hub, double distance) noexcept nogil:
    cdef uint32_t i
    for i in range(label.size):
        if label.hops[i].distance + to_hub[label.hops[i].hub] <= distance:
            return True
    return False


cdef inline int add_hop(Hops* label, Hop hop) except -1 nogil:
    cdef void* grown
    if label.size == label.capacity:
        grown = realloc(label.hops, (label.size + label.size // 4 + 8) * sizeof(Hop))
        if grown == NULL:
            out_of_memory()
        label.hops, label.capacity = <Hop*>grown, label.size + label.size // 4 + 8
    label.hops[label.size] = hop
    label.size += 1
    return 0
