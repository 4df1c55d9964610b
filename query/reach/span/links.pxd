from libc.stdint cimport uint8_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport mix


cdef struct Relink:
    # From `level` down, `node` links to `parent` with `weight`. Levels and weights are ranks.
    uint32_t level, weight, node, parent


cdef inline uint64_t priority(uint32_t node, uint8_t grade) noexcept nogil:
    """By grade, then as if at random; no two are equal. Part of the file format."""
    return <uint64_t>grade << 56 | mix(node) >> 40 << 32 | node
