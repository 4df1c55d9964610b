from libc.stdint cimport int64_t, uint32_t


cdef inline uint32_t count_below(const int64_t* keys, uint32_t count, int64_t key) noexcept nogil:
    """How many of the ascending `keys` are less than `key`."""
    cdef uint32_t half, first = 0
    while count > 1:
        half = count // 2
        first += half * (keys[first + half - 1] < key)
        count -= half
    return first + 1 if count > 0 and keys[first] < key else first
