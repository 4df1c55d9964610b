"""What every method of reachability has in common: one question, asked of a column's keys.

Are `s` and `t` joined by edges (or through nodes) whose keys lie in `[low, high]`? A row with no
value has the least key of all, so `low=UNBOUNDED` counts it and every real bound leaves it out.
"""

from cpython.number cimport PyIndex_Check
from libc.math cimport INFINITY, NAN, ceil, fabs, floor
from libc.stdint cimport INT64_MAX, INT64_MIN, uint64_t

from wgsdb.storage.containers.sorting cimport float_key
from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport announce_batch, tick
from wgsdb.storage.graph.columns cimport read_key
from wgsdb.storage.graph.tables cimport tables_of

UNBOUNDED = INT64_MIN
# Below this, integers and floats convert to each other exactly.
cdef double EXACT = 1LL << 53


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

    def answer(self, s, t, low, high):
        """`reaches` for two ids and bounds as users give them, recorded as a run of `method`.

        This is the short way for a single query. It gives None unless the bounds are plain.
        """
        cdef int64_t first = INT64_MIN, last = INT64_MAX
        if low is not None or high is not None:
            if self.column.is_time or not plain_range(
                as_float(low, -INFINITY), as_float(high, INFINITY), self.column, &first, &last
            ):
                return None
        cdef uint32_t source = self.tables.number(s), target = self.tables.number(t)
        cdef bint found
        if self.reader.meter is not None:
            self.reader.ran(self.method)
        with nogil:
            found = self.ask(source, target, first, last)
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


def plain_ranges(Column column, low_array, high_array):
    """The keys (two int64 vectors) of two float64 arrays of bounds, or None unless plain."""
    cdef const double* lows = <const double*>address(low_array, 8)
    cdef const double* highs = <const double*>address(high_array, 8, len(low_array))
    cdef Vector firsts = Vector(8, len(low_array)), lasts = Vector(8, len(low_array))
    cdef Py_ssize_t i
    for i in range(firsts.size):
        if not plain_range(
            lows[i], highs[i], column, <int64_t*>firsts.data + i, <int64_t*>lasts.data + i
        ):
            return None
    return firsts, lasts


cdef inline bint plain_range(
    double low, double high, Column column, int64_t* first, int64_t* last
) noexcept:
    """The keys of bounds that are in order, and each open or too small to have been rounded."""
    cdef bint open_below = low == -INFINITY, open_above = high == INFINITY
    if not (open_below or fabs(low) < EXACT) or not (open_above or fabs(high) < EXACT):
        return False
    first[0], last[0] = -INT64_MAX, INT64_MAX
    if not open_below:
        first[0] = float_key(low) if column.floating else <int64_t>ceil(low)
    if not open_above:
        last[0] = float_key(high) if column.floating else <int64_t>floor(high)
    return low <= high


cdef inline double as_float(bound, double missing) except? -1:
    """NaN, which is not plain, for anything but a number."""
    if bound is None:
        return missing
    if isinstance(bound, float):
        return bound
    is_whole = type(bound) is int or (PyIndex_Check(bound) and getattr(bound, "ndim", 0) == 0)
    return bound if is_whole and -EXACT < bound < EXACT else NAN
