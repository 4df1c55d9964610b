"""Answering from the span index: climb from whichever node has the lower priority.

A node's records lie on its home page, which follows from its number, so a step reads one page
and no table. Where the node's shortcut shows that it is joined to a hub, the step goes straight
there. Records hold ranks; the marks in the catalog settle most comparisons with a bound, and
only a rank between the two marks around the bound has its key looked up.

Invariant: each side stays within its component, and its priority rises with every step.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t, uint64_t

from wgsdb.query.reach.keys cimport count_below
from wgsdb.query.reach.method cimport Probe
from wgsdb.query.reach.span.links cimport priority
from wgsdb.query.reach.span.record cimport (
    ELSEWHERE, FIELD, STUB, Layout, entry_offset, load, overflow_offset, record_bytes
)
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.file.pages cimport PAGE, Array, Reader, at


cdef struct Cut:
    # Ranks under `below` have keys under `key`, and ranks from `above` on do not.
    int64_t key
    uint32_t below, above


cdef struct Question:
    Cut low, high
    # A node is joined to `hub` if byte `shortcut` of its entry is less than `marks`.
    uint64_t hub
    uint32_t shortcut, marks


@cython.final
cdef class SpanIndex(Probe):
    cdef Layout layout
    cdef Array homes, overflow, weights
    cdef Vector mark_keys, mark_ranks, hubs
    cdef uint32_t stride

    def __init__(self, Reader reader, index):
        super().__init__(reader, index.on)
        self.homes = reader.array(index.prefix + "/homes")
        self.overflow = reader.array(index.prefix + "/overflow")
        self.weights = reader.array(index.prefix + "/weights")
        self.layout, self.stride = index.meta["layout"], index.meta["stride"]
        self.mark_keys, self.mark_ranks, self.hubs = Vector(8), Vector(4), Vector(8)
        for key, rank in index.meta["marks"]:
            (<int64_t*>push(self.mark_keys))[0] = key
            push_u32(self.mark_ranks, rank)
        for node, grade in index.meta["hubs"]:
            (<uint64_t*>push(self.hubs))[0] = priority(node, grade)

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        cdef Question question = self.pose(low, high)
        cdef const char* first = at(self.homes, entry_offset(&self.layout, s))
        cdef const char* second = at(self.homes, entry_offset(&self.layout, t))
        cdef uint64_t lower = skip(&question, priority(s, first[3]), first)
        cdef uint64_t upper = skip(&question, priority(t, second[3]), second)
        while lower != upper:
            lower, upper = min(lower, upper), max(lower, upper)
            if not self.step(&question, &lower):
                return 0
        return 1

    cdef inline Question pose(self, int64_t low, int64_t high) noexcept nogil:
        cdef Question question
        cdef uint32_t checkpoint = (self.place(low, &question.low) + self.stride - 1) // self.stride
        question.marks = self.place(high + (high < INT64_MAX), &question.high)
        if high == INT64_MAX:
            question.marks = self.mark_keys.size
            question.high.below = question.high.above = self.weights.size // 8
        question.hub, question.shortcut = 0, 4 + checkpoint
        if checkpoint < self.hubs.size:
            question.hub = (<const uint64_t*>self.hubs.data)[checkpoint]
        return question

    cdef inline uint32_t place(self, int64_t key, Cut* cut) noexcept nogil:
        """Narrow a key's rank down by the marks, and return how many are below it."""
        cdef uint32_t marks = self.mark_keys.size
        cdef uint32_t passed = count_below(<const int64_t*>self.mark_keys.data, marks, key)
        cut.key = key
        cut.below = u32s(self.mark_ranks)[passed - 1] + 1 if passed else 0
        cut.above = u32s(self.mark_ranks)[passed] if passed < marks else cut.below
        return passed

    cdef inline int step(self, Question* question, uint64_t* climber) except -1 nogil:
        """Raise a priority, whose low half is its node. Returns 0 if that leads its component."""
        cdef uint64_t offset = entry_offset(&self.layout, <uint32_t>climber[0])
        cdef const char* entry = at(self.homes, offset)
        cdef const char* record = NULL
        cdef uint32_t size = self.layout.rank_bytes
        cdef uint64_t higher = skip(question, climber[0], entry)
        if higher == climber[0]:
            self.in_force(entry - offset % PAGE, load(entry, 4), &question.low, &record)
            if record == NULL or self.is_past(&question.high, load(record + size, size)):
                return 0
            higher = load(record + 2 * size, self.layout.parent_bytes)
            higher = priority(higher >> 8, higher & 0xFF)
            if higher <= climber[0]:
                self.homes.damaged("a link leads downward")
        climber[0] = higher
        return 1

    cdef inline int in_force(
        self, const char* page, uint32_t entry, Cut* low, const char** found
    ) except -1 nogil:
        """Find a node's last record at or above `low`, if it has one."""
        cdef uint32_t offset = entry >> 12 & FIELD, count = entry & FIELD
        cdef uint32_t middle, first = 0, size = record_bytes(&self.layout)
        cdef bint elsewhere = count == ELSEWHERE
        cdef const char* records = page + offset
        cdef const char* record
        if offset + (STUB if elsewhere else count * size) > PAGE:
            self.homes.damaged("a node's records run off their page")
        if elsewhere:
            count = load(records + 8, 4)
        while first < count:
            middle = first + (count - first) // 2
            if elsewhere:
                record = at(self.overflow, overflow_offset(&self.layout, load(records, 8) + middle))
            else:
                record = records + middle * size
            if self.is_past(low, load(record, self.layout.rank_bytes)):
                first, found[0] = middle + 1, record
            else:
                count = middle
        return 0

    cdef inline int is_past(self, Cut* cut, uint32_t rank) except -1 nogil:
        """Whether the key of `rank` is at or above the cut's."""
        if cut.below <= rank < cut.above:
            if (<const int64_t*>at(self.weights, 8 * <uint64_t>rank))[0] < cut.key:
                cut.below = rank + 1
            else:
                cut.above = rank
        return rank >= cut.above


cdef inline uint64_t skip(Question* question, uint64_t node, const char* entry) noexcept nogil:
    """The hub's priority, if it is higher than the node's and the node's shortcut leads there."""
    if question.hub > node and <uint8_t>entry[question.shortcut] < question.marks:
        return question.hub
    return node
