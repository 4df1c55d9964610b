cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.reach.method cimport ReachMethod
from wgsdb.query.reach.span.record cimport AddedRecord, SpanLayout
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array
from wgsdb.storage.graph.ragged cimport Ragged


cdef struct RankedBound:
    # Ranks under `below` have keys under `key`, and ranks from `above` on do not.
    int64_t key
    uint32_t below, above


cdef struct RankedRange:
    # `high` is the first key past the range.
    RankedBound low, high
    # A node is joined to `hub` if byte `shortcut` of its entry is less than `marks`.
    uint64_t hub
    uint32_t shortcut, marks


cdef struct BuiltRecords:
    # A node's records are at `home`, or if that is NULL from `first` on in the overflow array.
    const char* home
    uint64_t first
    uint32_t count


@cython.final
cdef class SpanLookup(ReachMethod):
    cdef SpanLayout layout
    cdef Array homes, overflow, weights
    cdef Ragged added, removed
    cdef Vector mark_keys, mark_ranks, hubs
    cdef uint32_t stride, built_nodes
    # The entry of a node that came after the build: the least grade, no record and no shortcut.
    cdef char blank[64]

    cdef RankedRange ranked(self, int64_t low, int64_t high) noexcept nogil
    cdef uint64_t priority_of(self, uint32_t node) except? 0 nogil
    cdef int built_step(self, RankedRange* within, uint64_t* climber) except -1 nogil
    cdef int open_records(self, uint32_t node, BuiltRecords* records) except -1 nogil
    cdef int64_t count_from(self, const BuiltRecords* records, RankedBound* low) except -1 nogil
    cdef int read_record(
        self, const BuiltRecords* records, uint32_t position, AddedRecord* found
    ) except -1 nogil
