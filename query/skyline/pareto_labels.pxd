cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport Heap
from wgsdb.query.core.search cimport Search
from wgsdb.storage.containers.vector cimport Vector, push


cdef struct Partial:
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
cdef class Partials:
    cdef Partial* at
    cdef Vector store
    cdef public Py_ssize_t limit

    cdef int overflow(self) except -1 nogil
    cdef tuple path(self, uint32_t label)
    cdef uint32_t unite(self, uint32_t ours, uint32_t theirs, bint strictly_before) noexcept nogil


cdef inline uint32_t add(Partials labels, Partial label) except? 0xFFFFFFFEu nogil:
    """Store a label, and return its number. `labels.at` may move."""
    if labels.store.size >= labels.limit:
        labels.overflow()
    (<Partial*>push(labels.store))[0] = label
    labels.at = <Partial*>labels.store.data
    return labels.store.size - 1


@cython.final
cdef class PairQueue:
    cdef Heap later, tied
    cdef double level
    cdef Vector seconds

    cdef int put(self, double first, double second, uint32_t label) except -1 nogil
    cdef int take(self, uint32_t* label, double* second) except -1 nogil


cdef double settled_distance(Search search, uint32_t node, double bound) except -1 nogil


cdef inline double loosened(double bound) noexcept nogil:
    """A bound that the same sum, added up in another order, stays under."""
    return bound * (1 + 1e-12)
