cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport PAGE, Array, announce, announce_range, at

# A slot is: the first item's position (36 bits), whether there is room to grow (1), length (27).
cdef enum:
    LENGTH_BITS = 27
    START_SHIFT = 28


cdef struct Run:
    # The items of a list on the current page, then where the rest lie, in bytes.
    const char* at
    const char* stop
    uint64_t offset
    uint64_t left


@cython.final
cdef class Ragged:
    cdef Array slots, items
    cdef readonly uint64_t itemsize

    cdef int read_into(self, uint64_t index, Vector out) except -1 nogil


cdef inline Py_ssize_t open_slot(Ragged lists, uint64_t slot, Run* run) noexcept nogil:
    cdef uint64_t length = slot & ((1 << LENGTH_BITS) - 1)
    run.at = run.stop = NULL
    run.offset = (slot >> START_SHIFT) * lists.itemsize
    run.left = length * lists.itemsize
    return length


cdef inline Py_ssize_t open_list(Ragged lists, uint64_t index, Run* run) except -1 nogil:
    """Point `run` before a list and return its length. A list with no slot is empty."""
    if 8 * index >= lists.slots.size:
        return open_slot(lists, 0, run)
    return open_slot(lists, (<const uint64_t*>at(lists.slots, 8 * index))[0], run)


cdef inline int next_run(Ragged lists, Run* run) except -1 nogil:
    """Set `run.at` and `run.stop` to the list's items on its next page; 0 if none are left."""
    if run.left == 0:
        return 0
    cdef uint64_t size = min(run.left, PAGE - run.offset % PAGE)
    run.at = at(lists.items, run.offset)
    run.stop = run.at + size
    run.offset += size
    run.left -= size
    return 1


cdef inline void announce_list(Ragged lists, uint64_t index, uint64_t most) noexcept nogil:
    """Announce a list's slot; and in a later round, the first `most` of its bytes."""
    cdef const char* slot = announce(lists.slots, 8 * index)
    cdef Run run
    if slot != NULL:
        open_slot(lists, (<const uint64_t*>slot)[0], &run)
        announce_range(lists.items, run.offset, min(run.left, most))
