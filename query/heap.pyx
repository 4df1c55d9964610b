"""The one heap: a min-heap of (float key, 64-bit item).

Only the few least entries are kept in order, as a 4-ary heap. The rest lie in unsorted piles,
and the lowest pile is split as in quicksort when its turn comes (Navarro and Paredes,
"On Sorting, Heaps, and Minimum Spanning Trees"). So a large heap is read in sequence, what is
never popped is never sorted, and a search can prefetch for the entries that come next.

There is no decrease-key. Push the item again, and skip the stale entry when it comes up.
Ties come out in an order that depends only on the pushes and pops.

Cost: O(log n) expected per entry.
Invariant: `near` is empty only if the heap is, and its keys are below `boundary`.
"""

cimport cython
from libc.stdlib cimport free, realloc

from wgsdb.storage.vector cimport out_of_memory

cdef enum:
    NEAR = 32
    SPARE = 4  # Entries past a pile's capacity, where `heap_pop` puts its sentinels.


@cython.final
cdef class Heap:
    def __cinit__(self):
        self.clear()

    def __dealloc__(self):
        cdef int i
        free(self.near.entries)
        for i in range(MOST_PILES):
            free(self.piles[i].entries)

    cdef void clear(self) noexcept nogil:
        self.size = self.near.size = self.depth = self.crowded = 0
        self.boundary = INT64_MAX

    cdef int push_slowly(self, Entry entry) except -1 nogil:
        """Push where room has to be made first."""
        cdef Pile* pile = &self.piles[0]
        cdef int i
        if entry.key >= self.boundary:
            for i in range(self.depth):
                pile += entry.key < self.floors[i]
        else:
            pile = &self.near
        if not reserve(pile, pile.size + 1):
            out_of_memory()
        pile.entries[pile.size] = entry
        pile.size += 1
        self.size += 1
        if pile == &self.near:
            if pile.size > 4 * NEAR:
                self.refill()
            else:
                sift_up(pile.entries, pile.size - 1, entry)
                self.crowded = min(pile.capacity, <size_t>(4 * NEAR))
        return 0

    cdef void refill(self) noexcept nogil:
        """Make `near` small and not empty, and put it in order."""
        cdef size_t i
        while not self.near.size and self.depth:
            self.depth -= 1
            self.near, self.piles[self.depth] = self.piles[self.depth], self.near
        while self.near.size > NEAR and self.split():
            pass
        self.boundary = self.floors[self.depth - 1] if self.depth else INT64_MAX
        # What could not be split, as when all keys tie, is left alone until it has doubled.
        reserve(&self.near, 2 * self.near.size)
        self.crowded = min(self.near.capacity, max(2 * self.near.size, <size_t>(4 * NEAR)))
        for i in range(1, self.near.size):
            sift_up(self.near.entries, i, self.near.entries[i])
        self.fresh = True

    cdef bint split(self) noexcept nogil:
        """Move about the upper half of `near` to a new pile, if that can be done."""
        if self.depth == MOST_PILES or not reserve(&self.piles[self.depth], self.near.size):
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


cdef bint reserve(Pile* pile, size_t capacity) noexcept nogil:
    if capacity <= pile.capacity:
        return True
    capacity = max(capacity, 2 * pile.capacity, <size_t>(2 * NEAR))
    cdef void* entries = realloc(pile.entries, (capacity + SPARE) * sizeof(Entry))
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
