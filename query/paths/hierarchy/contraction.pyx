"""Contracting a graph in a given order, and weighing the result, in memory.

Contracting a node joins all its remaining neighbours, whatever the weights. So a node's arcs are
its own edges upward and those of its children in the elimination tree. Each arc then weighs the
least of its edges and its lower triangles.

Cost: linear in the arcs to contract, and in the triangles to weigh; about 22 bytes an arc.
Invariant: nodes are known by their rank in postorder; a node's heads ascend by rank.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from wgsdb.query.paths.hierarchy.records cimport (
    PLACE_BYTES, UP, Header, Record, Records, record_bytes
)
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, address, doubles, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

cdef enum:
    MOST_DEPTH = 0xFFFF
    BLOCK_BYTES = 1 << 22


@cython.final
cdef class Contraction:
    """`skeleton` is a view of all edges either way. Start with `contract` or with `copy`."""

    cdef Graph skeleton
    cdef Vector nodes, ranks, parents, depths, firsts, heads, up, down
    cdef readonly uint32_t count, height
    cdef readonly int width

    def __cinit__(self, Graph skeleton):
        self.skeleton, self.count = skeleton, skeleton.node_rows
        self.nodes, self.ranks = Vector(4, self.count), Vector(4, self.count)
        self.parents, self.depths = Vector(4, self.count), Vector(4, self.count)
        self.firsts, self.heads = Vector(4), Vector(4)

    @property
    def arcs(self):
        return self.heads.size

    def copy(self, order, info):
        """Take the arcs of a fresh index. `order` (uint32) is its own, after any newer nodes."""
        cdef Records records = Records(self.skeleton.reader, info)
        cdef Vector ancestors = Vector(4, records.height + 1)
        cdef uint32_t rank, place, i
        cdef Record record
        self.take_order(order)
        self.height = max(records.height, 1)
        self.firsts.resize(self.count + 1)
        for rank in range(self.count):
            record.header.count = record.header.depth = 0
            if records.place_of(u32s(self.nodes)[rank], &place):
                records.read_header(place, &record.header)
            u32s(self.depths)[rank] = record.header.depth
            u32s(self.firsts)[rank + 1] = u32s(self.firsts)[rank] + record.header.count
        self.heads.resize(u32s(self.firsts)[self.count])
        for rank in reversed(range(self.count)):  # Which meets ancestors first.
            u32s(ancestors)[u32s(self.depths)[rank]], u32s(self.parents)[rank] = rank, NONE
            if self.degree(rank):
                records.place_of(u32s(self.nodes)[rank], &place)
                records.read(place, UP, &record)
                for i in range(record.header.count):
                    u32s(self.heads)[u32s(self.firsts)[rank + 1] - 1 - i] = (
                        u32s(ancestors)[record.heads[i]]
                    )
                u32s(self.parents)[rank] = u32s(self.heads)[u32s(self.firsts)[rank]]

    def contract(self, order, Py_ssize_t widest, Py_ssize_t most):
        """`order` (uint32) has every node once. Returns False if it gave up: on a node with over
        `widest` arcs, or on over `most` in all."""
        self.take_order(order)
        self.find_parents()
        self.sort_in_postorder()
        cdef Vector seen = Vector(4, self.count), sizes = Vector(4, self.count)
        cdef uint32_t rank, child, i
        cdef Cursor arc
        most = min(most, NONE - 2 * <Py_ssize_t>self.count)
        with nogil:
            for rank in range(self.count):
                push_u32(self.firsts, self.heads.size)
                child = rank - 1  # Its children's subtrees lie just before it, the last one first.
                while child != NONE and u32s(self.parents)[child] == rank:
                    for i in range(u32s(self.firsts)[child], u32s(self.firsts)[child + 1]):
                        self.add_head(rank, u32s(self.heads)[i], u32s(seen))
                    u32s(sizes)[rank] += u32s(sizes)[child] + 1
                    child -= u32s(sizes)[child] + 1
                open_arcs(self.skeleton, &arc, u32s(self.nodes)[rank], FORWARD)
                while next_arc(self.skeleton, &arc):
                    self.add_head(rank, u32s(self.ranks)[arc.node], u32s(seen))
                tick(self.skeleton.reader, self.heads.size - u32s(self.firsts)[rank])
                if self.heads.size - u32s(self.firsts)[rank] > widest or self.heads.size > most:
                    break
            else:
                push_u32(self.firsts, self.heads.size)
        return self.firsts.size > self.count and self.height <= MOST_DEPTH

    def weigh(self, Graph graph):
        cdef Py_ssize_t i, size = self.heads.size
        cdef uint32_t rank
        self.up = self.down = Vector(8, size)
        if graph.directed:
            self.down = Vector(8, size)
        cdef double* up = doubles(self.up)
        cdef double* down = doubles(self.down)
        with nogil:
            for i in range(size):
                up[i] = down[i] = INFINITY
            for rank in range(self.count):
                self.weigh_edges(graph, rank)
            for rank in range(self.count):
                tick(graph.reader, self.weigh_triangles(rank, up, down))
            self.width = 4
            for i in range(size):
                if <float>up[i] != up[i] or <float>down[i] != down[i]:
                    self.width = 8

    def write(self, writer, str prefix):
        cdef Vector places = Vector(4, self.count), by_node = Vector(4, self.count)
        cdef Vector starts = Vector(4, self.count + 1)
        cdef uint64_t place = 0
        cdef uint32_t rank
        for rank in range(self.count):
            u32s(places)[rank] = u32s(by_node)[u32s(self.nodes)[rank]] = place
            place += record_bytes(self.degree(rank), self.width) // PLACE_BYTES
            if place >= NONE:
                raise OverflowError
        writer.append(prefix + "/places", by_node)
        writer.append(prefix + "/lower", self.lower_lists(u32s(places), u32s(starts)))
        self.write_records(writer, prefix + "/up", self.up, u32s(places), u32s(starts))
        if self.down is not self.up:
            self.write_records(writer, prefix + "/down", self.down, u32s(places), u32s(starts))

    cdef int take_order(self, order) except -1:
        cdef const uint32_t* nodes = <const uint32_t*>address(order, 4, self.count)
        cdef uint32_t rank
        for rank in range(self.count):
            u32s(self.nodes)[rank], u32s(self.ranks)[nodes[rank]] = nodes[rank], rank
        return 0

    cdef int find_parents(self) except -1 nogil:
        """Liu's algorithm, in "The Role of Elimination Trees in Sparse Factorization"."""
        cdef uint32_t* ancestors = u32s(self.depths)
        cdef uint32_t rank, below, above
        cdef Cursor arc
        for rank in range(self.count):
            u32s(self.parents)[rank] = ancestors[rank] = NONE
            open_arcs(self.skeleton, &arc, u32s(self.nodes)[rank], FORWARD)
            while next_arc(self.skeleton, &arc):
                below = u32s(self.ranks)[arc.node]
                while below < rank:
                    above, ancestors[below] = ancestors[below], rank
                    if above == NONE:
                        u32s(self.parents)[below] = rank
                    below = above
        return 0

    cdef int sort_in_postorder(self) except -1:
        """Rank the nodes anew, which leaves the same arcs."""
        cdef Vector sizes = Vector(4, self.count), ends = Vector(4, self.count)
        cdef Vector moved = Vector(4, self.count), nodes = Vector(4, self.count)
        cdef Vector parents = Vector(4, self.count)
        cdef uint32_t rank, new, parent, roots_end = self.count
        cdef uint32_t* end
        for rank in range(self.count):
            u32s(sizes)[rank] += 1
            if u32s(self.parents)[rank] != NONE:
                u32s(sizes)[u32s(self.parents)[rank]] += u32s(sizes)[rank]
        for rank in reversed(range(self.count)):
            parent = u32s(self.parents)[rank]
            end = &roots_end if parent == NONE else u32s(ends) + parent
            new = u32s(moved)[rank] = u32s(ends)[rank] = end[0] - 1
            end[0] -= u32s(sizes)[rank]
            u32s(nodes)[new] = u32s(self.nodes)[rank]
            u32s(self.ranks)[u32s(nodes)[new]] = new
            parent = u32s(parents)[new] = NONE if parent == NONE else u32s(moved)[parent]
            u32s(self.depths)[new] = 0 if parent == NONE else u32s(self.depths)[parent] + 1
            self.height = max(self.height, u32s(self.depths)[new] + 1)
        self.nodes, self.parents = nodes, parents
        return 0

    cdef inline uint32_t degree(self, uint32_t rank) noexcept nogil:
        return u32s(self.firsts)[rank + 1] - u32s(self.firsts)[rank]

    cdef inline int add_head(self, uint32_t rank, uint32_t head, uint32_t* seen) except -1 nogil:
        """Insert it in the last list. Most come in order, from the last child."""
        if head <= rank or seen[head] == rank + 1:
            return 0
        seen[head] = rank + 1
        push_u32(self.heads, head)
        cdef uint32_t* heads = u32s(self.heads)
        cdef Py_ssize_t hole = self.heads.size - 1
        while hole > u32s(self.firsts)[rank] and heads[hole - 1] > head:
            heads[hole] = heads[hole - 1]
            hole -= 1
        heads[hole] = head
        return 0

    cdef int weigh_edges(self, Graph graph, uint32_t rank) except -1 nogil:
        cdef Cursor arc
        cdef uint32_t other, low
        cdef double* weight
        open_arcs(graph, &arc, u32s(self.nodes)[rank], FORWARD)
        while next_arc(graph, &arc):
            other = u32s(self.ranks)[arc.node]
            if other != rank:
                low = min(rank, other)
                weight = doubles(self.up) if low == rank else doubles(self.down)
                weight += u32s(self.firsts)[low] + lower_bound(
                    u32s(self.heads) + u32s(self.firsts)[low], self.degree(low), max(rank, other), 4
                )
                weight[0] = min(weight[0], arc.cost)
        return 0

    cdef Py_ssize_t weigh_triangles(self, uint32_t rank, double* up, double* down) noexcept nogil:
        """Offer the arcs among a node's heads the way through it. Returns about how many."""
        cdef const uint32_t* heads = u32s(self.heads)
        cdef uint32_t i, j, k, stop = u32s(self.firsts)[rank + 1]
        cdef double there, back
        for i in range(u32s(self.firsts)[rank], stop):
            k, there, back = u32s(self.firsts)[heads[i]], up[i], down[i]
            for j in range(i + 1, stop):
                while heads[k] != heads[j]:
                    k += 1
                up[k] = min(up[k], back + up[j])
                down[k] = min(down[k], down[j] + there)
                k += 1
        return 1 + <Py_ssize_t>self.degree(rank) * self.degree(rank) // 8

    cdef Vector lower_lists(self, const uint32_t* places, uint32_t* starts):
        """Each node's count and then its lower neighbours' places. Sets where each starts."""
        cdef Vector lists = Vector(4, self.count + self.heads.size)
        cdef uint32_t* items = u32s(lists)
        cdef uint32_t rank, i, start
        for i in range(self.heads.size):
            starts[u32s(self.heads)[i] + 1] += 1
        for rank in range(self.count):
            starts[rank + 1] += starts[rank] + 1
        for rank in range(self.count):
            for i in range(u32s(self.firsts)[rank], u32s(self.firsts)[rank + 1]):
                start = starts[u32s(self.heads)[i]]
                items[start] += 1
                items[start + items[start]] = places[rank]
        return lists

    cdef int write_records(
        self, writer, str name, Vector weights, const uint32_t* places, const uint32_t* starts
    ) except -1:
        cdef Vector block = Vector(1)
        cdef uint32_t rank, parent, i, arc, count
        cdef char* record
        for rank in range(self.count):
            count, parent = self.degree(rank), u32s(self.parents)[rank]
            block.resize(block.size + record_bytes(count, self.width))
            record = block.data + block.size - record_bytes(count, self.width)
            (<Header*>record)[0] = Header(
                count, u32s(self.depths)[rank], NONE if parent == NONE else places[parent],
                u32s(self.nodes)[rank], starts[rank]
            )
            record += sizeof(Header)
            for i in range(count):
                arc = u32s(self.firsts)[rank + 1] - 1 - i
                if self.width == 4:
                    (<float*>record)[i] = doubles(weights)[arc]
                else:
                    (<double*>record)[i] = doubles(weights)[arc]
                (<uint16_t*>(record + count * self.width))[i] = (
                    u32s(self.depths)[u32s(self.heads)[arc]]
                )
            if block.size >= BLOCK_BYTES or rank + 1 == self.count:
                writer.append(name, block)
                block = Vector(1)
        return 0
