"""The one workspace: a stamped record per node, so that a query's cost follows what it touches.

A reset bumps the stamp. The memory is untouched until used, and goes to a pool when the
workspace is dropped, so making one costs the same whatever the size of the graph.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, uintptr_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    static void wgs_huge_pages(void* start, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t huge = (size_t)1 << 21, skip = -(size_t)start & (huge - 1);
        if (size > skip + huge) madvise((char*)start + skip, (size - skip) & -huge, MADV_HUGEPAGE);
    #endif
    }
    """
    void wgs_huge_pages(void* start, size_t size) noexcept nogil

cdef extern from "Python.h":
    int PyTraceMalloc_Track(unsigned int domain, uintptr_t block, size_t size)
    int PyTraceMalloc_Untrack(unsigned int domain, uintptr_t block)

cdef enum:
    # `tracemalloc` is told of a block while it is out of the pool.
    TRACE_DOMAIN = 0x776773
    # Up to this size, huge pages save more in address translation than they cost to clear.
    HUGE_NODES = 1 << 21
    POOL_BLOCKS = 32
    POOL_NODES = 1 << 24  # At most 384 MiB in all.


cdef struct Block:
    Label* labels
    size_t capacity
    uint32_t stamp


# Guarded by the GIL.
cdef Block pool[POOL_BLOCKS]
cdef int pooled = 0


@cython.final
cdef class Workspace:
    def __cinit__(self, size_t nodes):
        global pooled
        cdef int i
        for i in reversed(range(pooled)):
            if nodes <= pool[i].capacity <= 4 * nodes + 1024:
                self.labels, self.capacity = pool[i].labels, pool[i].capacity
                self.stamp = pool[i].stamp
                pooled -= 1
                pool[i] = pool[pooled]
                break
        else:
            self.capacity = nodes + nodes // 16 + 64
            self.labels = <Label*>calloc(self.capacity, sizeof(Label) + sizeof(Link))
            if self.labels == NULL:
                raise MemoryError
            if nodes <= HUGE_NODES:
                wgs_huge_pages(self.labels, self.capacity * (sizeof(Label) + sizeof(Link)))
        self.links = <Link*>(self.labels + self.capacity)
        self.reset()
        PyTraceMalloc_Track(
            TRACE_DOMAIN, <uintptr_t>self.labels, nodes * (sizeof(Label) + sizeof(Link))
        )

    def __dealloc__(self):
        global pooled
        cdef size_t total = self.capacity
        cdef int i, kept = 0
        PyTraceMalloc_Untrack(TRACE_DOMAIN, <uintptr_t>self.labels)
        if self.labels == NULL or total > POOL_NODES:
            free(self.labels)
            return
        for i in range(pooled):
            total += pool[i].capacity
        for i in range(pooled):  # The oldest blocks make room.
            if total > POOL_NODES or (i == 0 and pooled == POOL_BLOCKS):
                total -= pool[i].capacity
                free(pool[i].labels)
            else:
                pool[kept] = pool[i]
                kept += 1
        pool[kept] = Block(self.labels, self.capacity, self.stamp)
        pooled = kept + 1

    cdef void reset(self) noexcept nogil:
        """Unmark every node."""
        if self.stamp >= UINT32_MAX - 3:
            memset(self.labels, 0, self.capacity * sizeof(Label))
            self.stamp = 0
        self.stamp += 2
