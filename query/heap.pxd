cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, uint64_t

from wgsdb.storage.sorting cimport Entry, float_key, key_float
from wgsdb.storage.vector cimport Vector


@cython.final
cdef class Heap:
    cdef Entry* entries
    cdef Py_ssize_t size, capacity
    cdef Vector storage

    cdef int grow(self) except -1 nogil
    cdef void clear(self) noexcept nogil


cdef inline void sift_up(Entry* entries, size_t hole, Entry entry) noexcept nogil:
    while hole and entries[(hole - 1) // 4].key > entry.key:
        entries[hole] = entries[(hole - 1) // 4]
        hole = (hole - 1) // 4
    entries[hole] = entry


cdef inline int heap_push(Heap heap, double key, uint64_t item) except -1 nogil:
    if heap.size == heap.capacity:
        heap.grow()
    heap.size += 1
    sift_up(heap.entries, heap.size - 1, Entry(float_key(key), item))
    return 0


cdef inline double heap_min(Heap heap) noexcept nogil:
    """The least key, or infinity if the heap is empty."""
    return key_float(heap.entries[0].key) if heap.size else INFINITY


cdef inline uint64_t heap_top(Heap heap) noexcept nogil:
    """The item with the least key. The heap must not be empty."""
    return heap.entries[0].item


cdef inline uint64_t heap_pop(Heap heap) noexcept nogil:
    """Remove and return that item."""
    cdef Entry* entries = heap.entries
    cdef uint64_t item = entries[0].item
    heap.size -= 1
    cdef size_t left, right, hole = 0, child = 1, size = heap.size
    cdef Entry last = entries[size]
    entries[size].key = INT64_MAX
    # Sink the hole to a leaf with no branch to mispredict, then lift the last entry into place.
    while child < size:
        left = child + (entries[child + 1].key < entries[child].key)
        right = child + 2 + (entries[child + 3].key < entries[child + 2].key)
        child = left + (right - left) * (entries[right].key < entries[left].key)
        entries[hole] = entries[child]
        hole = child
        child = 4 * hole + 1
    if size:
        sift_up(entries, hole, last)
    return item
