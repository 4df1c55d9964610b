"""From users' ids and bounds to a method of reachability, where each microsecond counts."""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint32_t

from wgsdb.planning.bounds cimport is_small, keys_between, small_key
from wgsdb.query.reach.method cimport ReachMethod
from wgsdb.storage.containers.vector cimport Vector, address


@cython.final
cdef class PlannedReach:
    """An index that answers alone, kept for the next query of the same form."""

    cdef ReachMethod index
    cdef str type

    def __cinit__(self, ReachMethod index):
        self.index, self.type = index, index.column.info.type

    def answer(self, s, t, low, high):
        cdef int64_t first = INT64_MIN, last = INT64_MAX
        if low is not None or high is not None:
            if self.index.column.is_time or not small_range(
                as_float(low, -INFINITY), as_float(high, INFINITY), self.index.column.floating,
                &first, &last,
            ):
                first, last = keys_between(self.type, low, high)
        cdef uint32_t source = self.index.tables.number(s), target = self.index.tables.number(t)
        cdef bint found
        if self.index.reader.meter is not None:
            self.index.reader.ran(self.index.method)
        with nogil:
            found = self.index.ask(source, target, first, last)
        return found


def small_ranges(str type, low_array, high_array):
    """The keys (two int64 vectors) of two float64 arrays of bounds, in which infinity is open.

    None if a pair is out of order, or a bound is so large that it may have been rounded.
    """
    cdef Py_ssize_t i, count = len(low_array)
    cdef const double* lows = <const double*>address(low_array, 8, count)
    cdef const double* highs = <const double*>address(high_array, 8, count)
    cdef Vector firsts = Vector(8, count), lasts = Vector(8, count)
    cdef int64_t* first = <int64_t*>firsts.data
    cdef int64_t* last = <int64_t*>lasts.data
    cdef bint floating = type == "float"
    for i in range(count):
        if not small_range(lows[i], highs[i], floating, first + i, last + i):
            return None
    return firsts, lasts


cdef inline bint small_range(
    double low, double high, bint floating, int64_t* first, int64_t* last
) noexcept:
    """`keys_between` for bounds that are in order, and each open or small. False for others."""
    cdef bint open_below = low == -INFINITY, open_above = high == INFINITY
    if not ((open_below or is_small(low)) and (open_above or is_small(high)) and low <= high):
        return False
    first[0] = -INT64_MAX if open_below else small_key(low, floating, True)
    last[0] = INT64_MAX if open_above else small_key(high, floating, False)
    return True


cdef inline double as_float(bound, double missing) except? -1:
    """NaN, which is not small, for anything but None, a finite float or a small integer."""
    if bound is None:
        return missing
    if isinstance(bound, float) or (type(bound) is int and -(1LL << 53) < bound < 1LL << 53):
        return bound if is_small(bound) else NAN
    return NAN
