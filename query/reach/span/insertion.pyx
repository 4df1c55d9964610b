"""Inserting edges into the span index, in any order.

A record says that its node is joined to a parent of higher priority in every range that holds
its interval. To join two nodes over an interval, climb as a query would. If the lower one gets
stuck, it gains a record, and its older parents are joined to the new one in turn, each over the
hull of the two intervals. The nearest record on either side stands for those beyond it.

Built records stay as they are. A node's added ones form a staircase: both ends ascend.

Cost: O(log n) expected steps a join, and a few joins for each record that is added.
Invariant: any two parents of a node are joined, over the hull of their records and through higher
nodes alone, by the records and the joins that wait. So once none waits, a node with no record in
a range has the highest priority of its component.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memmove

from wgsdb.query.reach.span.climb cimport BuiltRecords, RankedRange, SpanLookup
from wgsdb.query.reach.span.record cimport AddedRecord
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.vector cimport Vector, push

from wgsdb.storage.edit.lists import ListEditor


cdef struct WaitingJoin:
    uint64_t a, b  # Priorities.
    int64_t low, high


@cython.final
cdef class Staircase:
    """A node's added records. The first `kept` are as they were stored, of `stored` in all."""

    cdef Vector records
    cdef Py_ssize_t stored, kept
    cdef bint changed

    cdef inline AddedRecord* step(self, Py_ssize_t position) noexcept:
        return <AddedRecord*>self.records.data + position

    cdef inline Py_ssize_t first_from(self, int64_t low) noexcept:
        return lower_bound(
            <const int64_t*>self.records.data, self.records.size, low, sizeof(AddedRecord)
        )

    cdef inline const AddedRecord* inside(self, int64_t low, int64_t high) noexcept:
        """A record whose interval lies in this one, or NULL."""
        cdef Py_ssize_t position = self.first_from(low)
        if position < self.records.size and self.step(position).high <= high:
            return self.step(position)
        return NULL

    cdef int replace(self, Py_ssize_t start, Py_ssize_t stop, AddedRecord record) except -1:
        cdef Py_ssize_t rest = self.records.size - stop
        if start == stop:
            push(self.records)
        memmove(self.step(start + 1), self.step(stop), rest * sizeof(AddedRecord))
        self.step(start)[0] = record
        self.records.size = start + 1 + rest
        self.kept, self.changed = min(self.kept, start), True
        return 0


@cython.final
cdef class SpanInserter:
    """Collects the changes to a stored index in memory, until `write`."""

    cdef SpanLookup index
    cdef dict staircases
    cdef Vector waiting

    def __cinit__(self, SpanLookup index):
        self.index, self.staircases, self.waiting = index, {}, Vector(sizeof(WaitingJoin))

    def insert(self, uint32_t a, uint32_t b, int64_t low, int64_t high):
        """Add an edge that is usable in every range that holds `[low, high]`."""
        self.join(WaitingJoin(self.index.priority_of(a), self.index.priority_of(b), low, high))
        while self.waiting.size:
            self.waiting.size -= 1
            self.join((<WaitingJoin*>self.waiting.data)[self.waiting.size])

    def write(self, writer, str prefix):
        cdef Staircase stairs
        lists = ListEditor(writer, prefix + "/added", "<qqQ")
        for node in sorted(self.staircases):
            stairs = self.staircases[node]
            if stairs.changed:
                size = (stairs.records.size - stairs.kept) * sizeof(AddedRecord)
                tail = (<char*>stairs.step(stairs.kept))[:size]
                lists.splice(node, stairs.kept, stairs.stored, tail)

    cdef int join(self, WaitingJoin job) except -1:
        cdef RankedRange within = self.index.ranked(job.low, job.high)
        cdef uint64_t lower = job.a, upper = job.b
        while lower != upper:
            lower, upper = min(lower, upper), max(lower, upper)
            if not self.climb(&within, &job, &lower):
                while self.climb(&within, &job, &upper):  # A higher parent shortens later climbs.
                    pass
                return self.add(<uint32_t>lower, AddedRecord(job.low, job.high, upper), &within)
        return 0

    cdef int climb(self, RankedRange* within, const WaitingJoin* job, uint64_t* climber) except -1:
        if self.index.built_step(within, climber):
            return 1
        cdef const AddedRecord* record = self.of(<uint32_t>climber[0]).inside(job.low, job.high)
        if record == NULL:
            return 0
        if record.parent <= climber[0]:
            self.index.added.items.damaged("a link leads downward")
        climber[0] = record.parent
        return 1

    cdef int add(self, uint32_t node, AddedRecord new, RankedRange* within) except -1:
        """Give a node a record inside whose interval it has none. Drop those that hold it."""
        cdef Staircase stairs = self.of(node)
        cdef Py_ssize_t position = stairs.first_from(new.low)
        cdef Py_ssize_t start = position, stop = position
        self.join_built_parents(node, stairs, new, within)
        if position < stairs.records.size:
            self.join_later(stairs.step(position), &new)
            stop += stairs.step(position).low == new.low
        while position:
            position -= 1
            self.join_later(stairs.step(position), &new)
            start -= stairs.step(position).high >= new.high
            if stairs.step(position).high <= new.high:
                break
        return stairs.replace(start, stop, new)

    cdef int join_built_parents(
        self, uint32_t node, Staircase stairs, AddedRecord new, RankedRange* within
    ) except -1:
        """An added record that lies inside the hull stands for the built one."""
        cdef BuiltRecords records
        cdef AddedRecord old
        cdef int64_t position
        self.index.open_records(node, &records)
        position = self.index.count_from(&records, &within.low)
        for position in range(max(position - 1, 0), records.count):
            self.index.read_record(&records, position, &old)
            if stairs.inside(min(old.low, new.low), max(old.high, new.high)) == NULL:
                self.join_later(&old, &new)
            if old.high <= new.high:
                break
        return 0

    cdef inline int join_later(self, const AddedRecord* old, const AddedRecord* new) except -1:
        (<WaitingJoin*>push(self.waiting))[0] = WaitingJoin(
            old.parent, new.parent, min(old.low, new.low), max(old.high, new.high)
        )
        return 0

    cdef Staircase of(self, uint32_t node):
        cdef Staircase stairs = self.staircases.get(node)
        if stairs is None:
            stairs = self.staircases[node] = Staircase()
            stairs.records = Vector(sizeof(AddedRecord))
            self.index.added.read_into(node, stairs.records)
            stairs.stored = stairs.kept = stairs.records.size
        return stairs
