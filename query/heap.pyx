"""The one heap: a 4-ary min-heap of (float key, 64-bit item).

There is no decrease-key. Push the item again, and skip the stale entry when it comes up.
Ties come out in an order that depends only on the pushes and pops.

Invariant: every entry past the last has the greatest key, so a node always has four children.
"""

cimport cython


@cython.final
cdef class Heap:
    def __cinit__(self):
        self.storage = Vector(sizeof(Entry))

    cdef int grow(self) except -1 nogil:
        cdef Py_ssize_t i, capacity = max(2 * self.capacity, 60)
        self.storage.reserve(capacity + 4)
        self.entries = <Entry*>self.storage.data
        self.capacity = capacity
        for i in range(self.size, capacity + 4):
            self.entries[i].key = INT64_MAX
        return 0

    cdef void clear(self) noexcept nogil:
        while self.size:
            self.size -= 1
            self.entries[self.size].key = INT64_MAX
