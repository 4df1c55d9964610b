from libc.stdint cimport uint32_t


cdef inline void make_sets(uint32_t* parents, uint32_t count) noexcept nogil:
    """The one union-find: start `count` sets of one. Join two by pointing a root at a root."""
    cdef uint32_t member
    for member in range(count):
        parents[member] = member


cdef inline uint32_t find_root(uint32_t* parents, uint32_t member) noexcept nogil:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
