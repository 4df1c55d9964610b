from libc.stdint cimport uint32_t


cdef inline void make_sets(uint32_t* parents, uint32_t count) noexcept nogil:
    """The one union-find: start `count` sets of one."""
    cdef uint32_t member
    for member in range(count):
        parents[member] = member


cdef inline uint32_t find_root(uint32_t* parents, uint32_t member) noexcept nogil:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


cdef inline bint unite(uint32_t* parents, uint32_t a, uint32_t b) noexcept nogil:
    """Put the set of `a` under the root of `b`'s. False if they were one set already."""
    a, b = find_root(parents, a), find_root(parents, b)
    parents[a] = b
    return a != b
