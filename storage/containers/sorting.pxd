from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy


cdef struct Entry:
    int64_t key
    uint64_t item


cdef int sort_entries(Entry* entries, Py_ssize_t count) except -1 nogil


cdef inline int64_t float_key(double value) noexcept nogil:
    """An integer that orders as `value` does. Both zeros give 0."""
    cdef int64_t bits
    value += 0.0
    memcpy(&bits, &value, 8)
    return bits ^ <int64_t>(<uint64_t>(bits >> 63) >> 1)


cdef inline double key_float(int64_t key) noexcept nogil:
    """The inverse of `float_key`."""
    cdef double value
    key ^= <int64_t>(<uint64_t>(key >> 63) >> 1)
    memcpy(&value, &key, 8)
    return value
