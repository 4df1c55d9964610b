"""The one hash map of the kernels: 64-bit keys to 32-bit values, by linear probing."""

cimport cython
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree
from libc.string cimport memset

from wgsdb.storage.containers.vector cimport out_of_memory


@cython.final
cdef class IntMap:
    def __cinit__(self):
        self.grow()

    def __dealloc__(self):
        PyMem_RawFree(self.slots)

    cdef int grow(self) except -1 nogil:
        cdef MapSlot* old = self.slots
        cdef uint64_t i, count = self.mask + 1 if old else 0
        cdef uint64_t capacity = 2 * count if old else 32
        cdef MapSlot* slots = <MapSlot*>PyMem_RawCalloc(capacity, sizeof(MapSlot))
        if slots == NULL:
            out_of_memory()
        self.slots = slots
        self.mask = capacity - 1
        for i in range(count):
            if old[i].used:
                map_probe(self, old[i].key)[0] = old[i]
        PyMem_RawFree(old)
        return 0

    cdef void clear(self) noexcept nogil:
        """Forget every key, at a cost that follows the largest size so far."""
        if self.size:
            memset(self.slots, 0, (self.mask + 1) * sizeof(MapSlot))
            self.size = 0
