"""Counts page requests: the distinct ones, and those that miss a simulated buffer.

Cost: one hash look-up per request, and nothing while no meter runs.
Invariant: the frames in a buffer form a ring through frame 0, the last to leave first.
"""

cimport cython
from libc.stdint cimport UINT64_MAX

from wgsdb.storage.containers.intmap cimport NONE, map_entry
from wgsdb.storage.containers.vector cimport push, push_u64

import threading

POLICIES = {"lru": LRU, "fifo": FIFO, "clock": CLOCK}

cdef enum:
    # The pages of a second file in one measure differ from the first's in the bits from here on.
    FILE_SHIFT = 56


cdef struct Frame:
    uint32_t newer
    uint32_t older  # NONE while the page is not in the buffer.
    bint referenced


cdef struct SeenPage:
    uint64_t page
    uint32_t structure


cdef object local = threading.local()
cdef Py_ssize_t running = 0
cdef dict structures = {}


@cython.final
cdef class Buffer:
    """A buffer that starts empty. Pages are numbered from 0 as they are first requested."""

    def __cinit__(self, buffer_pages, str policy):
        self.capacity = UINT64_MAX if buffer_pages is None else buffer_pages
        self.policy = POLICIES[policy]
        self.frames = Vector(sizeof(Frame), 1)

    cdef int misses(self, uint32_t number) except -1 nogil:
        """Request a page, and return whether it had to be read."""
        number += 1
        if number == self.frames.size:
            (<Frame*>push(self.frames)).older = NONE
        cdef Frame* frames = <Frame*>self.frames.data
        frames[number].referenced = self.policy == CLOCK
        if frames[number].older != NONE:
            if self.policy == LRU:
                unlink(frames, number)
                link_newest(frames, number)
            return False
        if self.capacity == 0:
            return True
        if self.held == self.capacity:
            evict(frames)
        else:
            self.held += 1
        link_newest(frames, number)
        return True


cdef inline void evict(Frame* frames) noexcept nogil:
    """Drop the oldest page. One that was referenced gets a second chance."""
    cdef uint32_t oldest = frames[0].newer
    unlink(frames, oldest)
    while frames[oldest].referenced:
        frames[oldest].referenced = False
        link_newest(frames, oldest)
        oldest = frames[0].newer
        unlink(frames, oldest)


cdef inline void link_newest(Frame* frames, uint32_t number) noexcept nogil:
    frames[number].newer = 0
    frames[number].older = frames[0].older
    frames[frames[0].older].newer = number
    frames[0].older = number


cdef inline void unlink(Frame* frames, uint32_t number) noexcept nogil:
    frames[frames[number].newer].older = frames[number].older
    frames[frames[number].older].newer = frames[number].newer
    frames[number].older = NONE


@cython.final
cdef class Meter:
    """Counts for the thread that starts it. Meters nest, and each sees every request."""

    def __cinit__(self, buffer_pages, str policy="lru", bint trace=False):
        self.buffer = Buffer(buffer_pages, policy)
        self.trace = Vector(sizeof(uint64_t)) if trace else None
        self.numbers = IntMap()
        self.seen = Vector(sizeof(SeenPage))
        self.files = Vector(sizeof(uint64_t))
        self.methods = []
        self.latest = self.last_read = UINT64_MAX

    def start(self):
        global running
        self.outer = active_meter()
        local.meter = self
        running += 1

    def stop(self):
        global running
        local.meter = self.outer
        running -= 1

    @property
    def pages(self):
        return self.seen.size

    @property
    def by_structure(self):
        cdef Vector tally = Vector(sizeof(uint64_t), len(structures))
        cdef uint64_t* counts = <uint64_t*>tally.data
        for i in range(self.seen.size):
            counts[(<SeenPage*>self.seen.data)[i].structure] += 1
        return {
            name: counts[<uint32_t>number]
            for name, number in sorted(structures.items())
            if number < tally.size and counts[<uint32_t>number]
        }

    def structure_of_pages(self):
        """The name of the structure of each page that was requested."""
        cdef const SeenPage* seen = <const SeenPage*>self.seen.data
        names = list(structures)
        return {seen[i].page: names[seen[i].structure] for i in range(self.seen.size)}

    cdef int request(self, uint64_t file, uint64_t page, uint32_t structure) except -1 nogil:
        """`file` tells files apart. Within one, a page follows the one whose number is one less."""
        if self.outer is not None:
            self.outer.request(file, page, structure)
        page ^= self.file_number(file) << FILE_SHIFT
        if self.trace is not None:
            push_u64(self.trace, page)
        if page == self.latest and self.buffer.capacity:
            return 0
        self.latest = page
        cdef uint32_t* number = map_entry(self.numbers, page)
        if number[0] == NONE:
            number[0] = self.seen.size
            (<SeenPage*>push(self.seen))[0] = SeenPage(page, structure)
        if self.buffer.misses(number[0]):
            self.reads += 1
            self.seeks += page - 1 != self.last_read
            self.last_read = page
        return 0

    cdef uint64_t file_number(self, uint64_t file) except? 0 nogil:
        cdef Py_ssize_t number
        for number in range(self.files.size):
            if (<uint64_t*>self.files.data)[number] == file:
                return number
        push_u64(self.files, file)
        return self.files.size - 1


def count_written(uint64_t pages):
    """Tell this thread's meters that pages were written."""
    cdef Meter meter = active_meter()
    while meter is not None:
        meter.written += pages
        meter = meter.outer


cdef Meter active_meter():
    """This thread's innermost meter, or None."""
    return getattr(local, "meter", None) if running else None


cdef uint32_t structure_number(str name):
    return structures.setdefault(name, len(structures))
