"""From users' ids and bounds to a method of reachability, where each microsecond counts."""

cimport cython
from libc.math cimport INFINITY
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
    cdef bint open_below, open_above, floating = type == "float"
    for i in range(count):
        open_below, open_above = lows[i] == -INFINITY, highs[i] == INFINITY
        if not (open_below or is_small(lows[i])) or not (open_above or is_small(highs[i])):
            return None
        if lows[i] > highs[i]:
            return None
        first[i] = -INT64_MAX if open_below else small_key(lows[i], floating, True)
        last[i] = INT64_MAX if open_above else small_key(highs[i], floating, False)
    return firsts, lasts
