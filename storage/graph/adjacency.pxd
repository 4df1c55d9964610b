from libc.stdint cimport uint32_t


cdef struct Arc:
    double weight  # Infinite if the edge has none, so that it sorts last.
    uint32_t node
    uint32_t edge
