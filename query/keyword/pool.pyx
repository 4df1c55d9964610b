"""The k cheapest choices of a node per keyword, no two with the same set of nodes.

Cost: O(log k) an offer. Of equal costs, the first offered stays.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memmove

from wgsdb.query.core.budget cimport reserve, spend
from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push, heap_top
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS
from wgsdb.storage.containers.intmap cimport NONE, map_entry, mix
from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.vector cimport push, u32_vector, u32s

cdef enum:
    # So many choices are held at no charge.
    FREE_CHOICES = 1024
    # With its places in the map and the heap, but without its picks.
    CHOICE_BYTES = 80


@cython.final
cdef class Pool:
    def __cinit__(self, KeywordNodes content, Py_ssize_t k):
        self.content, self.k = content, k
        self.limit = self.cutoff = INFINITY
        self.choices, self.picks = Vector(sizeof(Choice)), Vector(4 * content.keywords)
        self.by_set, self.dearest = IntMap(), Heap()
        self.held = content.budget.reserve("ask for fewer answers")

    def __len__(self):
        return self.size

    def add(self, picks, double cost):
        cdef Vector content = u32_vector(picks)
        self.offer(u32s(content), cost, 0)

    def items(self):
        """`(cost, content)` for each choice, cheapest first."""
        cdef Vector order = Vector(sizeof(Entry))
        cdef Entry* entry
        cdef Py_ssize_t place
        for place in range(self.choices.size):
            if choice_at(self, place).cost < INFINITY:
                entry = <Entry*>push(order)
                entry[0] = Entry(float_key(choice_at(self, place).cost), place)
        sort_entries(<Entry*>order.data, order.size)
        for place in range(order.size):
            entry = <Entry*>order.data + place
            yield key_float(entry.key), picks_of(self, entry.item)

    cdef int offer(self, const uint32_t* picks, double cost, uint32_t unsure) except -1 nogil:
        cdef Py_ssize_t more
        if cost >= self.cutoff:
            return 0
        spend(self.content.budget, 8 * self.content.keywords)
        if self.choices.size >= FREE_CHOICES:
            more = self.choices.size * (CHOICE_BYTES + self.picks.itemsize) - self.held.size
            reserve(self.held, more)
        cdef uint32_t place = self.place_of(picks)
        cdef Choice* choice = choice_at(self, place)
        if cost >= choice.cost:
            return 0
        self.size += choice.cost == INFINITY
        choice[0] = Choice(cost, unsure)
        memcpy(picks_at(self, place), picks, self.picks.itemsize)
        heap_push(self.dearest, -cost, place)
        if self.size >= self.k:
            self.settle_limit()
        return 1

    cdef uint32_t place_of(self, const uint32_t* picks) except? 0 nogil:
        """The place of this set of nodes, which is made if need be."""
        cdef uint32_t nodes[MOST_KEYWORDS]
        cdef uint32_t others[MOST_KEYWORDS]
        cdef int i, count = node_set(self.content, picks, nodes)
        cdef uint64_t key = 0
        cdef uint32_t* place
        for i in range(count):
            key = mix(key + nodes[i] + 1)
        while True:
            place = map_entry(self.by_set, key)
            if place[0] == NONE:
                place[0] = self.choices.size
                (<Choice*>push(self.choices))[0] = Choice(INFINITY, 0)
                self.picks.extend(picks, 1)
                return place[0]
            if node_set(self.content, picks_at(self, place[0]), others) == count:
                if memcmp(nodes, others, 4 * count) == 0:
                    return place[0]
            key += 1

    cdef void settle_limit(self) noexcept nogil:
        """Push out the dearest choice if there is one too many, and note the k-th cost."""
        cdef Choice* choice
        while True:
            choice = choice_at(self, heap_top(self.dearest))
            if choice.cost == -heap_min(self.dearest):
                if self.size == self.k:
                    break
                choice.cost = INFINITY
                self.size -= 1
            heap_pop(self.dearest)
        self.limit, self.cutoff = choice.cost, choice.cost * (1 - self.content.rounding)


cdef tuple picks_of(Pool pool, Py_ssize_t place):
    return tuple([picks_at(pool, place)[i] for i in range(pool.content.keywords)])


cdef int node_set(KeywordNodes content, const uint32_t* picks, uint32_t* nodes) noexcept nogil:
    """Write the distinct nodes in ascending order, and return how many there are."""
    cdef int keyword, i, count = 0
    cdef uint32_t node
    for keyword in range(content.keywords):
        node, i = content.items[picks[keyword]].node, 0
        while i < count and nodes[i] < node:
            i += 1
        if i == count or nodes[i] != node:
            memmove(nodes + i + 1, nodes + i, 4 * (count - i))
            nodes[i] = node
            count += 1
    return count
