"""The `k` nodes of highest score in a stream: collect twice as many, sort, and keep the top.

Cost: O(log k) amortised for each node offered, and O(k) memory.
Invariant: of equal scores, the one that was offered first ranks first.
"""

cimport cython
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport INFINITY

from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.vector cimport push


@cython.final
cdef class TopNodes:
    """`k` is 1 or more, or None to keep every node."""

    def __cinit__(self, k):
        self.k = PY_SSIZE_T_MAX if k is None else k
        self.entries, self.cutoff = Vector(sizeof(Entry)), -INFINITY

    cdef int offer(self, uint32_t node, double score) except -1 nogil:
        if score > self.cutoff:
            (<Entry*>push(self.entries))[0] = Entry(float_key(-score), node)
            if self.entries.size // 2 >= self.k:
                self.trim()
        return 0

    cdef int trim(self) except -1 nogil:
        sort_entries(<Entry*>self.entries.data, self.entries.size)
        if self.entries.size >= self.k:
            self.entries.size = self.k
            self.cutoff = -key_float((<Entry*>self.entries.data)[self.k - 1].key)
        return 0

    cdef dict scores(self):
        """The nodes that were kept and their scores, highest first."""
        with nogil:
            self.trim()
        cdef const Entry* entries = <const Entry*>self.entries.data
        return {entries[i].item: 0 - key_float(entries[i].key) for i in range(self.entries.size)}
