from libc.stdint cimport uint32_t


cdef struct BlockEntry:
    # An item of a list: a node of the block, its distance within it, and the edge that got there.
    double distance
    uint32_t node
    uint32_t edge


cdef struct BlockPlace:
    # A block that a node is in, and the number of its list there.
    uint32_t block
    uint32_t list
