"""Counts page requests: the distinct ones, and those that miss a simulated LRU buffer.

Cost: one hash look-up per request, and nothing while no meter runs.
Invariant: the frames in the buffer form a ring through frame 0, newest first.
"""

cimport cython
from libc.stdint cimport UINT64_MAX

from wgsdb.storage.containers.intmap cimport NONE, map_entry
from wgsdb.storage.containers.vector cimport push

import threading


cdef struct Frame:
    uint32_t newer
    uint32_t older  # NONE once the page has left the buffer.
    uint32_t structure


cdef object local = threading.local()
cdef Py_ssize_t running = 0
cdef dict structures = {}


@cython.final
cdef class Meter:
    """Counts for the thread that starts it. Meters nest, and each sees every request."""

    def __cinit__(self, buffer_pages):
        self.capacity = UINT64_MAX if buffer_pages is None else min(buffer_pages, UINT64_MAX)
        self.numbers = IntMap()
        self.frames = Vector(sizeof(Frame), 1)
        self.methods = []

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
        return self.numbers.size

    @property
    def by_structure(self):
        cdef Vector tally = Vector(sizeof(uint64_t), len(structures))
        cdef uint64_t* counts = <uint64_t*>tally.data
        for i in range(1, self.frames.size):
            counts[(<Frame*>self.frames.data)[i].structure] += 1
        return {
            name: counts[<uint32_t>number]
            for name, number in sorted(structures.items())
            if number < tally.size and counts[<uint32_t>number]
        }

    cdef int touch(self, uint64_t page, uint32_t structure) except -1 nogil:
        if self.outer is not None:
            self.outer.touch(page, structure)
        if page == self.latest and self.capacity:
            return 0
        self.latest = page
        cdef uint32_t* number = map_entry(self.numbers, page)
        if number[0] == NONE:
            number[0] = self.frames.size
            (<Frame*>push(self.frames))[0] = Frame(NONE, NONE, structure)
        cdef Frame* frames = <Frame*>self.frames.data
        if frames[number[0]].older == NONE:
            self.reads += 1
            self.held += 1
        else:
            unlink(frames, number[0])
        frames[number[0]].newer = 0
        frames[number[0]].older = frames[0].older
        frames[frames[0].older].newer = number[0]
        frames[0].older = number[0]
        if self.held > self.capacity:
            unlink(frames, frames[0].newer)
            self.held -= 1
        return 0


cdef inline void unlink(Frame* frames, uint32_t number) noexcept nogil:
    frames[frames[number].newer].older = frames[number].older
    frames[frames[number].older].newer = frames[number].newer
    frames[number].older = NONE


cdef Meter active_meter():
    """This thread's innermost meter, or None."""
    return getattr(local, "meter", None) if running else None


cdef uint32_t structure_number(str name):
    return structures.setdefault(name, len(structures))
