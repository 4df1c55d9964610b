cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport PAGE, Array, announce, announce_range, at
from wgsdb.storage.graph.packing cimport Packing, load_word, record_at

# A slot in wide form, from the lowest bit: the list's length, whether it has room to grow, and the
# position of its first item.
cdef enum:
    LENGTH_BITS = 27
    START_SHIFT = 28


cdef struct Run:
    # The items of a list on the current page, then where the rest lie, in bytes.
    const char* at
    const char* stop
    uint64_t offset
    uint64_t left
    # How they are stored. Lists that were written without a shape are always wide.
    const Packing* packing


@cython.final
cdef class Ragged:
    cdef Array slots, items
    cdef Packing slot_packing, packing
    cdef uint64_t count
    # Of an item in wide form.
    cdef readonly uint64_t itemsize

    cdef int read_into(self, uint64_t index, Vector out) except -1 nogil


cdef inline Py_ssize_t open_slot(Ragged lists, uint64_t slot, Run* run) noexcept nogil:
    """Point `run` before the list of a slot, which is given as it is stored."""
    cdef uint64_t length = slot & lists.slot_packing.fields[0].mask
    cdef uint64_t start = slot >> lists.slot_packing.fields[2].shift
    run.at = run.stop = NULL
    run.packing = &lists.packing
    run.offset = (start & lists.slot_packing.fields[2].mask) * lists.packing.size
    run.left = length * lists.packing.size
    return length


cdef inline uint64_t slot_offset(Ragged lists, uint64_t index) noexcept nogil:
    return index * lists.slot_packing.size


cdef inline Py_ssize_t open_list(Ragged lists, uint64_t index, Run* run) except -1 nogil:
    """Point `run` before a list and return its length. A list with no slot is empty."""
    if index >= lists.count:
        return open_slot(lists, 0, run)
    return open_slot(lists, load_word(record_at(lists.slots, &lists.slot_packing, index)), run)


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
    cdef const char* slot = announce(lists.slots, slot_offset(lists, index))
    cdef Run run
    if slot != NULL:
        open_slot(lists, load_word(slot), &run)
        announce_range(lists.items, run.offset, min(run.left, most))
