"""Distribution, as in an external sort: items are dealt into buckets and read a bucket at a time.

It turns writes all over a large array into writes to one small part of it after another.
Cost: a block of memory for each bucket. Full blocks are set aside in a `Scratch`.
"""

cimport cython

from wgsdb.storage.containers.vector cimport address

import numpy as np

BLOCK_BYTES = 1 << 17


@cython.final
cdef class Buckets:
    def __cinit__(self, scratch, Py_ssize_t count, uint32_t itemsize):
        assert count <= MOST_BUCKETS
        self.scratch, self.count, self.itemsize = scratch, count, itemsize
        self.block_bytes = BLOCK_BYTES // itemsize * itemsize
        self.block_array = np.empty((count, self.block_bytes), np.uint8)
        self.data = <char*>address(self.block_array.ravel())
        self.chunks = [[] for _ in range(count)]

    def blocks(self, Py_ssize_t bucket):
        """Yield a bucket's items in the order that they came, as arrays of bytes."""
        for chunk in self.chunks[bucket]:
            yield chunk()
        yield self.block_array[bucket, :self.used[bucket]]

    cdef int set_aside(self, Py_ssize_t bucket) except -1:
        self.chunks[bucket].append(self.scratch.keep(self.block_array[bucket].copy()))
        self.used[bucket] = 0
        return 0
