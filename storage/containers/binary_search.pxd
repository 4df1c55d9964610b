from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t

ctypedef fused Ordered:
    uint16_t
    uint32_t
    uint64_t
    int64_t
    double


cdef inline Py_ssize_t lower_bound(
    const Ordered* keys, Py_ssize_t count, Ordered key, size_t stride
) noexcept nogil:
    """The one binary search in memory: the position of the first key that is not below `key`.

    The keys ascend, and lie `stride` bytes apart, so each may be a field of a struct.
    """
    cdef Py_ssize_t middle, first = 0
    while first < count:
        middle = (first + count) // 2
        if (<const Ordered*>(<const char*>keys + middle * stride))[0] < key:
            first = middle + 1
        else:
            count = middle
    return first


cdef inline bint has_key(const Ordered* keys, Py_ssize_t count, Ordered key) noexcept nogil:
    """Whether an ascending array holds `key`."""
    cdef Py_ssize_t position = lower_bound(keys, count, key, sizeof(Ordered))
    return position < count and keys[position] == key
