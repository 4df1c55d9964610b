cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from wgsdb.storage.sorting cimport Entry, float_key, key_float

cdef enum:
    MOST_PILES = 48


cdef struct Pile:
    Entry* entries
    size_t size
    size_t capacity


@cython.final
cdef class Heap:
    cdef Py_ssize_t size
    # The least entries, as a heap. `fresh` is set whenever a pile has just become that heap.
    cdef Pile near
    cdef bint fresh
    # The rest, unsorted: pile i has the keys from floors[i] up to the floor of pile i - 1.
    cdef Pile piles[MOST_PILES]
    cdef int64_t floors[MOST_PILES]
    cdef int depth
    cdef int64_t boundary
    cdef size_t crowded

    cdef int push_slowly(self, Entry entry) except -1 nogil
    cdef void refill(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef void clear(self) noexcept nogil


cdef inline void sift_up(Entry* entries, size_t hole, Entry entry) noexcept nogil:
    while hole and entries[(hole - 1) // 4].key > entry.key:
        entries[hole] = entries[(hole - 1) // 4]
        hole = (hole - 1) // 4
    entries[hole] = entry


cdef inline int heap_push(Heap heap, double key, uint64_t item) except -1 nogil:
    cdef Entry entry = Entry(float_key(key), item)
    cdef Pile* pile = &heap.piles[0]
    cdef int i
    if entry.key >= heap.boundary:
        for i in range(heap.depth):
            pile += entry.key < heap.floors[i]
        if pile.size == pile.capacity:
            return heap.push_slowly(entry)
        pile.entries[pile.size] = entry
        pile.size += 1
    elif heap.near.size < heap.crowded:
        heap.near.size += 1
        sift_up(heap.near.entries, heap.near.size - 1, entry)
    else:
        return heap.push_slowly(entry)
    heap.size += 1
    return 0


cdef inline double heap_min(Heap heap) noexcept nogil:
    """The least key, or infinity if the heap is empty."""
    return key_float(heap.near.entries[0].key) if heap.size else INFINITY


cdef inline uint64_t heap_top(Heap heap) noexcept nogil:
    """The item with the least key. The heap must not be empty."""
    return heap.near.entries[0].item


cdef inline uint64_t heap_pop(Heap heap) noexcept nogil:
    """Remove and return that item."""
    cdef Entry* entries = heap.near.entries
    cdef uint64_t item = entries[0].item
    heap.size -= 1
    heap.near.size -= 1
    cdef size_t left, right, hole = 0, child = 1, size = heap.near.size
    cdef Entry last = entries[size]
    if not size:
        if heap.depth:
            heap.refill()
        return item
    if last.key != entries[0].key:
        # Sink the hole to a leaf with no branch to mispredict, then lift `last` into place.
        entries[size].key = entries[size + 1].key = entries[size + 2].key = INT64_MAX
        while child < size:
            left = child + (entries[child + 1].key < entries[child].key)
            right = child + 2 + (entries[child + 3].key < entries[child + 2].key)
            child = left + (right - left) * (entries[right].key < entries[left].key)
            entries[hole] = entries[child]
            hole = child
            child = 4 * hole + 1
    sift_up(entries, hole, last)
    return item
