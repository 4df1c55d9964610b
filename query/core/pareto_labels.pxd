cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.heap cimport Heap
from wgsdb.query.core.search cimport Search
from wgsdb.storage.containers.vector cimport Vector, push


cdef struct ParetoLabel:
    # A path or a tree that ends at `node`: `parent` and one more edge. A tree made of two has the
    # second in `edge`, and JOINED in `state`. The rest of `state`, and `next`, are the user's.
    double first
    double second
    uint32_t node
    uint32_t parent
    uint32_t edge
    uint32_t state
    uint32_t next

cdef enum:
    JOINED = 1 << 30
    OBSOLETE = 1 << 29


@cython.final
cdef class ParetoLabels:
    cdef ParetoLabel* at
    cdef Vector store
    cdef Reservation held
    # The most labels, how many have been paid for, and the bytes of each.
    cdef Py_ssize_t limit, charged, label_bytes

    cdef int charge(self) except -1 nogil
    cdef tuple path(self, uint32_t label)
    cdef uint32_t unite(self, uint32_t ours, uint32_t theirs, bint strictly_before) noexcept nogil


cdef inline uint32_t add(ParetoLabels labels, ParetoLabel label) except? 0xFFFFFFFEu nogil:
    """Store a label, and return its number. `labels.at` may move."""
    if labels.store.size >= labels.charged:
        labels.charge()
    (<ParetoLabel*>push(labels.store))[0] = label
    labels.at = <ParetoLabel*>labels.store.data
    return labels.store.size - 1


@cython.final
cdef class PairQueue:
    cdef Heap later, tied
    cdef bint integral
    cdef double level
    cdef Vector seconds

    cdef void clear(self) noexcept nogil
    cdef int put(self, double first, double second, uint32_t label) except -1 nogil
    cdef int take(self, uint32_t* label, double* second) except -1 nogil


cdef double settled_distance(Search search, uint32_t node, double bound) except -1 nogil
