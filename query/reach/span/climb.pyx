"""Answering from the span index: climb from whichever node has the lower priority.

A node's records lie on its home page, which follows from its number, so a step reads one page
and no table. Where the node's shortcut shows that it is joined to a hub, the step goes straight
there. Records hold ranks; the marks in the catalog settle most comparisons with a bound, and
only a rank between the two marks around the bound has its key looked up.

Insertions never make a built record false, so the added ones are read only where those end.

Invariant: each side stays within its component, and its priority rises with every step.
"""

cimport cython
from libc.stdint cimport INT64_MAX, uint8_t
from libc.string cimport memset

from wgsdb.query.reach.span.links cimport priority
from wgsdb.query.reach.span.record cimport (
    ELSEWHERE, FIELD, STUB, Removal, entry_offset, load, overflow_offset, record_bytes
)
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.vector cimport push, push_u32, push_u64, u32s
from wgsdb.storage.file.pages cimport PAGE, Reader, announce, at, tick
from wgsdb.storage.graph.ragged cimport Run, next_run, open_list

cdef enum:
    # With more removals than this in a range, a search is likely to be needed anyway.
    MOST_REMOVALS_TRIED = 8


@cython.final
cdef class SpanLookup(ReachMethod):
    def __init__(self, Reader reader, index):
        info = index.info
        super().__init__(reader, info.on)
        self.homes = reader.array(info.prefix + "/homes")
        self.overflow = reader.array(info.prefix + "/overflow")
        self.weights = reader.array(info.prefix + "/weights")
        self.added = Ragged(reader, info.prefix + "/added", sizeof(AddedRecord))
        self.removed = Ragged(reader, info.prefix + "/removed", sizeof(Removal))
        self.is_exact, self.built_nodes = not index.pending, index.built_nodes(reader)
        self.layout, self.stride = info.meta["layout"], info.meta["stride"]
        self.mark_keys, self.mark_ranks, self.hubs = Vector(8), Vector(4), Vector(8)
        for key, rank in info.meta["marks"]:
            (<int64_t*>push(self.mark_keys))[0] = key
            push_u32(self.mark_ranks, rank)
        for node, grade in info.meta["hubs"]:
            push_u64(self.hubs, priority(node, grade))
        memset(&self.blank[4], 0xFF, sizeof(self.blank) - 4)

    def marks_below(self, int64_t key):
        cdef RankedBound bound
        return place(self, key, &bound)

    def audit(self):
        """Raise unless what commits have stored is in order. Returns the number of removals."""
        cdef Vector records = Vector(sizeof(AddedRecord)), removals = Vector(sizeof(Removal))
        cdef const AddedRecord* record
        cdef const Removal* removal
        cdef Py_ssize_t i, first
        cdef uint32_t node
        for node in range(len(self.added)):
            records.size = 0
            self.added.read_into(node, records)
            tick(self.reader, 1 + records.size)
            for i in range(records.size):
                record = <const AddedRecord*>records.data + i
                if i and (record.low <= record[-1].low or record.high <= record[-1].high):
                    self.added.items.damaged("records are out of order")
                if record.low > record.high or record.parent <= self.priority_of(node) or (
                    <uint32_t>record.parent >= self.tables.node_rows
                    or record.parent != self.priority_of(<uint32_t>record.parent)
                ):
                    self.added.items.damaged("a link leads downward, or to no node")
        for mark in range(len(self.removed)):
            first = removals.size
            self.removed.read_into(mark, removals)
            for i in range(first, removals.size):
                removal = <const Removal*>removals.data + i
                if self.marks_below(removal.key) != mark or (i and removal.key < removal[-1].key):
                    self.removed.items.damaged("removals are out of order")
        return removals.size

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        cdef RankedRange within = self.ranked(low, high)
        cdef const char* first = entry_of(self, s)
        cdef const char* second = entry_of(self, t)
        cdef uint64_t lower = skip(&within, priority(s, first[3]), first)
        cdef uint64_t upper = skip(&within, priority(t, second[3]), second)
        while lower != upper:
            lower, upper = min(lower, upper), max(lower, upper)
            if not (self.built_step(&within, &lower) or added_step(self, low, high, &lower)):
                return 0
        return 1

    cdef int is_sure(self, uint32_t s, int64_t low, int64_t high) except -1 nogil:
        """Whether no removed edge lies in the range and in the component of `s`."""
        cdef RankedBound bound
        cdef Run run
        cdef const Removal* removal
        cdef uint32_t mark, tried = 0
        for mark in range(place(self, low, &bound), place(self, high, &bound) + 1):
            open_from(self.removed, mark, low, &run)
            while next_run(self.removed, &run):
                removal = <const Removal*>run.at
                while removal != <const Removal*>run.stop:
                    if removal.key > high:
                        return 1
                    tried += 1
                    if tried > MOST_REMOVALS_TRIED or self.joins(s, removal.node, low, high):
                        return 0
                    removal += 1
        return 1

    cdef void announce_node(self, uint32_t node) noexcept nogil:
        if node < self.built_nodes:
            announce(self.homes, entry_offset(&self.layout, node))

    cdef RankedRange ranked(self, int64_t low, int64_t high) noexcept nogil:
        cdef RankedRange within
        cdef uint32_t checkpoint = (place(self, low, &within.low) + self.stride - 1) // self.stride
        within.marks = place(self, high + (high < INT64_MAX), &within.high)
        if high == INT64_MAX:
            within.marks = self.mark_keys.size
            within.high.below = within.high.above = self.weights.size // 8
        within.hub, within.shortcut = 0, 4 + checkpoint
        if checkpoint < self.hubs.size:
            within.hub = (<const uint64_t*>self.hubs.data)[checkpoint]
        return within

    cdef uint64_t priority_of(self, uint32_t node) except? 0 nogil:
        return priority(node, entry_of(self, node)[3])

    cdef int built_step(self, RankedRange* within, uint64_t* climber) except -1 nogil:
        """Raise a priority, whose low half is its node. Returns 0 if no built record does."""
        cdef const char* entry = entry_of(self, <uint32_t>climber[0])
        cdef const char* record
        cdef BuiltRecords records
        cdef uint32_t count, size = self.layout.rank_bytes
        cdef uint64_t higher = skip(within, climber[0], entry)
        if higher == climber[0]:
            records_at(self, <uint32_t>climber[0], entry, &records)
            count = self.count_from(&records, &within.low)
            if not count:
                return 0
            record = record_at(self, &records, count - 1)
            if is_past(self, &within.high, load(record + size, size)):
                return 0
            higher = parent_in(self, record)
            if higher <= climber[0]:
                self.homes.damaged("a link leads downward")
        climber[0] = higher
        return 1

    cdef int open_records(self, uint32_t node, BuiltRecords* records) except -1 nogil:
        return records_at(self, node, entry_of(self, node), records)

    cdef int64_t count_from(self, const BuiltRecords* records, RankedBound* low) except -1 nogil:
        """How many records have a level at or above `low`. They come first."""
        cdef uint32_t middle, first = 0, stop = records.count
        while first < stop:
            middle = first + (stop - first) // 2
            if is_past(self, low, load(record_at(self, records, middle), self.layout.rank_bytes)):
                first = middle + 1
            else:
                stop = middle
        return first

    cdef int read_record(
        self, const BuiltRecords* records, uint32_t position, AddedRecord* found
    ) except -1 nogil:
        """A built record in the form of an added one."""
        cdef const char* record = record_at(self, records, position)
        cdef uint32_t size = self.layout.rank_bytes
        found.low = (<const int64_t*>at(self.weights, 8 * load(record, size)))[0]
        found.high = (<const int64_t*>at(self.weights, 8 * load(record + size, size)))[0]
        found.parent = parent_in(self, record)
        return 0


cdef inline uint32_t place(SpanLookup index, int64_t key, RankedBound* bound) noexcept nogil:
    """Narrow a key's rank down by the marks, and return how many are below it."""
    cdef uint32_t marks = index.mark_keys.size
    cdef uint32_t passed = lower_bound(<const int64_t*>index.mark_keys.data, marks, key, 8)
    bound.key = key
    bound.below = u32s(index.mark_ranks)[passed - 1] + 1 if passed else 0
    bound.above = u32s(index.mark_ranks)[passed] if passed < marks else bound.below
    return passed


cdef inline int is_past(SpanLookup index, RankedBound* bound, uint32_t rank) except -1 nogil:
    """Whether the key of `rank` is at or above the bound's."""
    if bound.below <= rank < bound.above:
        if (<const int64_t*>at(index.weights, 8 * <uint64_t>rank))[0] < bound.key:
            bound.below = rank + 1
        else:
            bound.above = rank
    return rank >= bound.above


cdef inline const char* entry_of(SpanLookup index, uint32_t node) except NULL nogil:
    if node >= index.built_nodes:
        return index.blank
    return at(index.homes, entry_offset(&index.layout, node))


cdef inline int records_at(
    SpanLookup index, uint32_t node, const char* entry, BuiltRecords* records
) except -1 nogil:
    cdef uint32_t header = load(entry, 4)
    cdef uint32_t offset = header >> 12 & FIELD, count = header & FIELD
    records[0] = BuiltRecords(NULL, 0, count)
    if not count:
        return 0
    if offset + (STUB if count == ELSEWHERE else count * record_bytes(&index.layout)) > PAGE:
        index.homes.damaged("a node's records run off their page")
    records.home = entry - node % index.layout.per_page * index.layout.entry_bytes + offset
    if count == ELSEWHERE:
        records[0] = BuiltRecords(NULL, load(records.home, 8), load(records.home + 8, 4))
    return 0


cdef inline const char* record_at(
    SpanLookup index, const BuiltRecords* records, uint32_t position
) except NULL nogil:
    if records.home != NULL:
        return records.home + position * record_bytes(&index.layout)
    return at(index.overflow, overflow_offset(&index.layout, records.first + position))


cdef inline uint64_t parent_in(SpanLookup index, const char* record) noexcept nogil:
    cdef uint64_t field = load(record + 2 * index.layout.rank_bytes, index.layout.parent_bytes)
    return priority(field >> 8, field & 0xFF)


cdef inline uint64_t skip(RankedRange* within, uint64_t node, const char* entry) noexcept nogil:
    """The hub's priority, if it is higher than the node's and the node's shortcut leads there."""
    if within.hub > node and <uint8_t>entry[within.shortcut] < within.marks:
        return within.hub
    return node


cdef inline int added_step(
    SpanLookup index, int64_t low, int64_t high, uint64_t* climber
) except -1 nogil:
    """`built_step`, by the records that insertions have added."""
    cdef Run run
    open_from(index.added, <uint32_t>climber[0], low, &run)
    if not next_run(index.added, &run):
        return 0
    cdef const AddedRecord* record = <const AddedRecord*>run.at
    if record.high > high:
        return 0
    if record.parent <= climber[0]:
        index.added.items.damaged("a link leads downward")
    climber[0] = record.parent
    return 1


cdef inline int open_from(Ragged lists, uint64_t number, int64_t key, Run* run) except -1 nogil:
    """Open a list whose items start with ascending keys, at the first that is not below `key`."""
    cdef Py_ssize_t middle, first = 0, stop = open_list(lists, number, run)
    while first < stop:
        middle = (first + stop) // 2
        if (<const int64_t*>at(lists.items, run.offset + middle * lists.itemsize))[0] < key:
            first = middle + 1
        else:
            stop = middle
    run.offset += first * lists.itemsize
    run.left -= first * lists.itemsize
    return 0
