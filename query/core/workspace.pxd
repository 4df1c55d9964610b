cimport cython
from libc.stdint cimport uint32_t


cdef struct Label:
    double distance
    uint32_t stamp
    uint32_t origin


cdef struct Link:
    uint32_t parent
    uint32_t edge


@cython.final
cdef class Workspace:
    # A node's label and link are the user's to fill, and mean something only once it is marked.
    cdef Label* labels
    cdef Link* links
    cdef uint32_t stamp
    cdef size_t capacity

    cdef void reset(self) noexcept nogil


cdef inline bint is_marked(Workspace space, uint32_t node) noexcept nogil:
    return space.labels[node].stamp >= space.stamp


cdef inline void mark(Workspace space, uint32_t node) noexcept nogil:
    space.labels[node].stamp = space.stamp


cdef inline void unmark(Workspace space, uint32_t node) noexcept nogil:
    space.labels[node].stamp = 0


cdef inline bint is_done(Workspace space, uint32_t node) noexcept nogil:
    return space.labels[node].stamp > space.stamp


cdef inline void mark_done(Workspace space, uint32_t node) noexcept nogil:
    """A second, stronger mark."""
    space.labels[node].stamp = space.stamp + 1
