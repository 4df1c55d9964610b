"""What every method of reachability has in common: one question, asked of a column's keys.

Are `s` and `t` joined by edges (or through nodes) whose keys lie in `[low, high]`? A row with no
value has the least key of all, so `low=UNBOUNDED` counts it and every real bound leaves it out.
"""

from libc.stdint cimport INT64_MIN, uint64_t

from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport announce_batch, tick
from wgsdb.storage.graph.columns cimport read_key
from wgsdb.storage.graph.tables cimport tables_of

UNBOUNDED = INT64_MIN


cdef struct ReachBatch:
    void* method
    const uint32_t* sources
    const uint32_t* targets


cdef void announce_pair(void* batch, Py_ssize_t i) noexcept nogil:
    cdef const ReachBatch* pairs = <const ReachBatch*>batch
    if pairs.sources[i] != pairs.targets[i]:
        (<ReachMethod>pairs.method).announce_node(pairs.sources[i])
        (<ReachMethod>pairs.method).announce_node(pairs.targets[i])


cdef class ReachMethod:
    """A subclass supplies `joins`."""

    def __init__(self, Reader reader, str on):
        self.reader, self.tables = reader, tables_of(reader)
        self.column = reader.view(Column, on)
        self.on_nodes = on.startswith("node.")
        self.is_exact = True

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        """The answer for two different nodes and a range that is not empty."""
        raise NotImplementedError

    cdef int is_sure(self, uint32_t s, int64_t low, int64_t high) except -1 nogil:
        """Whether a "yes" for `s` in this range is right."""
        return 1

    cdef void announce_node(self, uint32_t node) noexcept nogil:
        """Say which pages every question about `node` reads, so that a cold batch overlaps them."""

    cdef int ask(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        cdef int64_t key
        tick(self.reader, 16)
        if s != t:
            return low <= high and self.joins(s, t, low, high)
        if not self.on_nodes:
            return 1
        read_key(self.column, s, &key)
        return low <= key <= high

    def reaches(self, uint32_t s, uint32_t t, int64_t low, int64_t high):
        cdef bint found
        with nogil:
            found = self.ask(s, t, low, high)
        return found

    def reaches_many(self, source_array, target_array, low_array, high_array):
        """A byte for each row of four equally long arrays: two of uint32, two of int64."""
        cdef Py_ssize_t i, announced = 0, count = len(source_array)
        cdef const uint32_t* sources = <const uint32_t*>address(source_array, 4, count)
        cdef const uint32_t* targets = <const uint32_t*>address(target_array, 4, count)
        cdef const int64_t* lows = <const int64_t*>address(low_array, 8, count)
        cdef const int64_t* highs = <const int64_t*>address(high_array, 8, count)
        cdef Vector found = Vector(1, count)
        cdef ReachBatch batch = ReachBatch(<void*>self, sources, targets)
        with nogil:
            for i in range(count):
                if self.reader.cold_pages and i >= announced:
                    announced = announce_batch(self.reader, announce_pair, &batch, i, count)
                found.data[i] = self.ask(sources[i], targets[i], lows[i], highs[i])
        return found

    def bottleneck(self, uint32_t s, uint32_t t, int64_t low, int64_t high, bint widest):
        """The least `high` (if `widest`, the greatest `low`) that still joins them, or None.

        Found by bisection, in at most 65 questions.
        """
        cdef int64_t middle, least = low, most = high
        cdef bint is_above
        if not self.reaches(s, t, low, high):
            return None
        with nogil:
            while least < most:
                middle = least + <int64_t>((<uint64_t>most - <uint64_t>least) // 2)
                if widest:
                    is_above = self.ask(s, t, middle + 1, high)
                else:
                    is_above = not self.ask(s, t, low, middle)
                if is_above:
                    least = middle + 1
                else:
                    most = middle
        return least
