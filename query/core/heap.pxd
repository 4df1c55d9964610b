cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float

cdef enum:
    MOST_PILES = 32
    FARTHEST_SHIFT = 48


cdef struct Pile:
    Entry* entries
    size_t size
    size_t capacity


@cython.final
cdef class Heap:
    cdef Py_ssize_t size
    # The least entries, by falling key. `fresh` is set whenever a pile has just become those.
    cdef Pile near
    cdef bint fresh
    # While `loose`, `near` may be `unsorted`. No key is then below `least`.
    cdef bint loose, unsorted
    cdef double least
    # The rest, unsorted: pile i has the keys from floors[i] up to the floor of pile i - 1.
    cdef Pile piles[MOST_PILES]
    cdef int64_t floors[MOST_PILES]
    cdef int depth
    cdef int64_t boundary

    cdef int grow(self, Pile* pile) except -1 nogil
    cdef void refill(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef bint merge_piles(self) noexcept nogil
    cdef void clear(self) noexcept nogil


cdef inline int heap_push(Heap heap, double key, uint64_t item) except -1 nogil:
    cdef Entry entry = Entry(float_key(key), item)
    cdef Pile* pile = &heap.near
    cdef int i
    if entry.key >= heap.boundary:
        pile = &heap.piles[0]
        for i in range(heap.depth):
            pile += entry.key < heap.floors[i]
    if pile.size == pile.capacity:
        heap.grow(pile)
    cdef size_t hole = pile.size
    pile.size += 1
    heap.size += 1
    if heap.unsorted:
        heap.least = min(heap.least, key)
    elif pile == &heap.near:
        while hole and pile.entries[hole - 1].key < entry.key:
            pile.entries[hole] = pile.entries[hole - 1]
            hole -= 1
    pile.entries[hole] = entry
    if pile.size - hole > FARTHEST_SHIFT:
        heap.refill()
    return 0


cdef inline double heap_min(Heap heap) noexcept nogil:
    """The least key, or infinity if the heap is empty."""
    return key_float(heap.near.entries[heap.near.size - 1].key) if heap.size else INFINITY


cdef inline uint64_t heap_top(Heap heap) noexcept nogil:
    """The item with the least key. The heap must not be empty."""
    return heap.near.entries[heap.near.size - 1].item


cdef inline uint64_t heap_pop(Heap heap) noexcept nogil:
    """Remove and return that item."""
    heap.size -= 1
    heap.near.size -= 1
    cdef uint64_t item = heap.near.entries[heap.near.size].item
    if not heap.near.size and heap.depth:
        heap.refill()
    return item
