from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.reach.method cimport ReachMethod
from wgsdb.storage.file.pages cimport Array


cdef struct UpEdge:
    # A node's place in a rooted forest. Weights are ranks, and a root has the parent NONE.
    uint32_t parent, weight, depth


cdef class LevelLookup(ReachMethod):
    cdef Array weights
    cdef uint64_t nodes, forests
    cdef bint one_sided, negated

    cdef int64_t heaviest(self, uint64_t forest, uint32_t s, uint32_t t) except -1 nogil
    cdef int key(self, uint64_t rank, int64_t* key) except -1 nogil
