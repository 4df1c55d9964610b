cimport cython
from libc.stdint cimport int64_t

from wgsdb.storage.file.pages cimport Reader, tick


@cython.final
cdef class Budget:
    cdef readonly Reader reader
    # Steps of work so far, and the count past which `Exhausted` is raised.
    cdef readonly int64_t done, limit
    cdef readonly int64_t max_memory, memory_left
    cdef double wrap_up_seconds

    cdef int give_up(self) except -1 nogil


@cython.final
cdef class Reservation:
    cdef Budget budget
    cdef readonly int64_t size
    cdef str advice

    cdef int refuse(self) except -1 nogil


cpdef Budget budget_of(Reader reader)


cdef inline int spend(Budget budget, int64_t steps) except -1 nogil:
    """Note work done. Raises `Exhausted` past the limit, and on a timeout or Ctrl-C."""
    budget.done += steps
    if budget.done > budget.limit:
        budget.give_up()
    return tick(budget.reader, steps)


cdef inline int reserve(Reservation held, int64_t size) except -1 nogil:
    """Hold `size` more bytes, or fewer if it is negative. Raises `TooLarge` past `max_memory`."""
    if size > held.budget.memory_left:
        return held.refuse()
    held.size += size
    held.budget.memory_left -= size
    return 0
