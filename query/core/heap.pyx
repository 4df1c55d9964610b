"""The one heap: a min-heap of (float key, 64-bit item).

Only the few least entries are kept in order. The rest lie in unsorted piles,
and the lowest pile is split as in quicksort when its turn comes (Navarro and Paredes,
"On Sorting, Heaps, and Minimum Spanning Trees"). So a large heap is read in sequence, what is
never popped is never sorted, and a search can prefetch for the entries that come next.

There is no decrease-key. Push the item again, and skip the stale entry when it comes up.
Ties come out in an order that depends only on the pushes and pops.

A `loose` heap that is large stops splitting at about its least third, and gives that out unsorted.

Cost: O(log n) expected per entry.
Invariant: `near` is empty only if the heap is, and its keys are below `boundary`.
"""

cimport cython
from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from wgsdb.storage.containers.vector cimport out_of_memory

cdef enum:
    NEAR = 24
    LOOSE_SIZE = 512
    LOOSE_SHARE = 3


@cython.final
cdef class Heap:
    def __cinit__(self):
        self.clear()

    def __dealloc__(self):
        cdef int i
        PyMem_RawFree(self.near.entries)
        for i in range(MOST_PILES):
            PyMem_RawFree(self.piles[i].entries)

    cdef void clear(self) noexcept nogil:
        self.size = self.near.size = self.depth = 0
        self.boundary = INT64_MAX
        self.loose = self.unsorted = False

    cdef int grow(self, Pile* pile) except -1 nogil:
        return 0 if reserve(pile, pile.size + 1) else out_of_memory()

    cdef void refill(self) noexcept nogil:
        """Make `near` small, or all one key, and not empty; and as a rule put it in order."""
        while not self.near.size and self.depth:
            self.depth -= 1
            self.near, self.piles[self.depth] = self.piles[self.depth], self.near
        self.unsorted = self.loose and self.size >= LOOSE_SIZE
        cdef size_t most = self.size // LOOSE_SHARE if self.unsorted else NEAR
        while self.near.size > most and self.split():
            pass
        self.boundary = self.floors[self.depth - 1] if self.depth else INT64_MAX
        if self.unsorted:
            self.least = key_float(least_key(self.near.entries, self.near.size))
        else:
            sort_falling(self.near.entries, self.near.size)
        self.fresh = True

    cdef bint merge_piles(self) noexcept nogil:
        """Join the two neighbouring piles that are smallest together."""
        cdef Pile* piles = self.piles
        cdef int i, best = 0
        for i in range(1, self.depth - 1):
            if piles[i].size + piles[i + 1].size < piles[best].size + piles[best + 1].size:
                best = i
        if not reserve(&piles[best], piles[best].size + piles[best + 1].size):
            return False
        cdef Pile lower = piles[best + 1]
        memcpy(piles[best].entries + piles[best].size, lower.entries, lower.size * sizeof(Entry))
        piles[best].size += lower.size
        self.depth -= 1
        self.floors[best] = self.floors[best + 1]
        for i in range(best + 1, self.depth):
            piles[i], self.floors[i] = piles[i + 1], self.floors[i + 1]
        piles[self.depth] = lower
        return True

    cdef bint split(self) noexcept nogil:
        """Move about the upper half of `near` to a new pile, if that can be done."""
        if self.depth == MOST_PILES and not self.merge_piles():
            return False
        if not reserve(&self.piles[self.depth], self.near.size):
            return False
        cdef Entry* entries = self.near.entries
        cdef Entry* upper = self.piles[self.depth].entries
        cdef Entry entry
        cdef size_t i, kept = 0, size = self.near.size
        cdef int64_t a = entries[size // 6].key, b = entries[size // 2].key
        cdef int64_t c = entries[size - 1 - size // 6].key
        cdef int64_t pivot = max(min(a, b), min(max(a, b), c))
        cdef int64_t floor
        for floor in range(pivot + 1, pivot - 1, -1):  # The pivot stays, unless all would.
            kept = 0
            for i in range(size):
                entry = entries[i]
                entries[kept] = upper[i - kept] = entry
                kept += entry.key < floor
            if kept < size:
                break
        if not kept:  # Every key is the same: they stay, and any greater one goes to the pile.
            self.near, self.piles[self.depth] = self.piles[self.depth], self.near
            kept, floor = size, pivot + 1
            if self.depth and floor == self.floors[self.depth - 1]:
                self.near.size = size
                return False
        self.near.size = kept
        self.piles[self.depth].size = size - kept
        self.floors[self.depth] = floor
        self.depth += 1
        return kept < size


cdef inline int64_t least_key(const Entry* entries, size_t size) noexcept nogil:
    cdef int64_t least = INT64_MAX
    cdef size_t i
    for i in range(size):
        least = min(least, entries[i].key)
    return least


cdef void sort_falling(Entry* entries, size_t size) noexcept nogil:
    cdef Entry copy[NEAR]
    cdef size_t i, j, rank
    if size > NEAR:  # All one key, unless there was no memory to split them.
        for i in range(1, size):
            if entries[i].key > entries[i - 1].key:
                qsort(entries, size, sizeof(Entry), compare_falling)
                break
        return
    memcpy(copy, entries, size * sizeof(Entry))
    for i in range(size):  # Counting ranks compares more than sorting does, but never branches.
        rank = 0
        for j in range(size):
            rank += copy[j].key > copy[i].key - (j < i)
        entries[rank] = copy[i]


cdef int compare_falling(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const Entry*>a).key, y = (<const Entry*>b).key
    return (x < y) - (x > y)


cdef bint reserve(Pile* pile, size_t capacity) noexcept nogil:
    if capacity <= pile.capacity:
        return True
    capacity = max(capacity, 2 * pile.capacity, <size_t>(2 * NEAR))
    cdef void* entries = PyMem_RawRealloc(pile.entries, capacity * sizeof(Entry))
    if entries == NULL:
        return False
    pile.entries, pile.capacity = <Entry*>entries, capacity
    return True


def drain(operations):
    """Push each `(key, item)` and pop at each None; returns what was popped. For tests."""
    cdef Heap heap = Heap()
    popped = []
    for operation in operations:
        if operation is not None:
            heap_push(heap, operation[0], operation[1])
        elif heap.size:
            popped.append((heap_min(heap), heap_pop(heap)))
    return popped
