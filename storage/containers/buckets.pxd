cimport cython
from libc.stdint cimport uint32_t


cdef enum:
    # More streams than this outrun the processor's cache.
    MOST_BUCKETS = 256


@cython.final
cdef class Buckets:
    cdef readonly Py_ssize_t count
    cdef object scratch, block_array
    cdef list chunks
    cdef char* data
    cdef uint32_t itemsize, block_bytes
    cdef uint32_t used[MOST_BUCKETS]

    cdef int set_aside(self, Py_ssize_t bucket) except -1


cdef inline void* put(Buckets buckets, Py_ssize_t bucket) except NULL nogil:
    """Add an item, not yet set, to a bucket, and return its address."""
    if buckets.used[bucket] == buckets.block_bytes:
        with gil:
            buckets.set_aside(bucket)
    buckets.used[bucket] += buckets.itemsize
    return buckets.data + bucket * buckets.block_bytes + buckets.used[bucket] - buckets.itemsize
