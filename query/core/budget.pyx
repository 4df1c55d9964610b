"""The one budget of a query: its work, its memory and its time.

Work is counted in steps, about one for an arc, so that where a method stops does not depend on
the clock. `max_memory` bounds the bytes that the search holds beyond a fixed few for each node of
the graph: past it a method that has an answer gives that, unproven, and any other raises
`TooLarge`. `timeout` bounds the search; putting together what it found may take a tenth longer.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from wgsdb.storage.errors import QueryError, Timeout

MAX_MEMORY = 1 << 30
# After a timeout: the share of it, and the least time, that is allowed for wrapping up.
cdef double WRAP_UP_SHARE = 0.1, WRAP_UP_SECONDS = 0.05


class Exhausted(Exception):
    """The work allowed for a step is used up. It never leaves a `Budget.steps` block."""


class TooLarge(QueryError):
    """A method cannot answer within `max_memory`, or within a limit of its own."""


@cython.final
cdef class Budget:
    """Making one gives it to the query of `reader`. Kernels then find it with `budget_of`."""

    def __cinit__(self, Reader reader, max_memory=None):
        self.reader, self.limit = reader, INT64_MAX
        self.max_memory = self.memory_left = MAX_MEMORY if max_memory is None else max_memory
        self.wrap_up_seconds = max(WRAP_UP_SHARE * reader.seconds_left, WRAP_UP_SECONDS)
        reader.budget = self

    @property
    def timed(self):
        """Whether the query has a timeout."""
        return self.reader.seconds_left < INFINITY

    def spend(self, int64_t steps):
        spend(self, steps)

    def steps(self, double count):
        """A block that is left early after `count` more steps, or at an outer block's limit."""
        return Steps(self, <int64_t>min(self.done + count, 2.0**62))

    def share(self, double share):
        """A block that is left early once it has used this share of the time that is left."""
        return Share(self.reader, share, 0)

    def wrap_up(self, double share=1):
        """After a timeout, a block for putting answers together, with a share of the extra time."""
        extra = share * self.wrap_up_seconds - min(self.reader.seconds_left, 0)
        return Share(self.reader, 1, extra)

    def in_time(self, answers):
        """Pass answers on. Past the timeout, only until half the extra time has gone on that."""
        cdef double left, last = INFINITY
        for answer in answers:
            left = self.reader.seconds_left
            if left < 0 and last == INFINITY:
                last = left - self.wrap_up_seconds / 2
            elif left < last < 0:
                raise Timeout("time ran out while the answers were put together")
            yield answer

    def reserve(self, str advice):
        """Memory for one part of the query. `advice` ends the error: what a user can do."""
        return Reservation(self, advice)

    cdef int give_up(self) except -1 nogil:
        with gil:
            raise Exhausted


cpdef Budget budget_of(Reader reader):
    """The budget of a reader's query; with the default `max_memory`, if it was given none."""
    return Budget(reader) if reader.budget is None else reader.budget


@cython.final
@cython.no_gc_clear
cdef class Reservation:
    """The bytes that one part of a query holds. They go back to the budget when it is dropped."""

    def __cinit__(self, Budget budget, str advice):
        self.budget, self.advice = budget, advice

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.memory_left += self.size

    def add(self, int64_t size):
        reserve(self, size)

    cdef int refuse(self) except -1 nogil:
        with gil:
            raise TooLarge(
                f"this query needs more than the limit of {self.budget.max_memory:,} bytes of "
                f"memory; {self.advice}, or raise max_memory"
            )


@cython.final
cdef class Steps:
    """`ran_out` says afterwards whether the block was left early."""

    cdef Budget budget
    cdef int64_t inner, outer
    cdef readonly bint ran_out

    def __cinit__(self, Budget budget, int64_t limit):
        self.budget, self.inner, self.outer = budget, min(limit, budget.limit), budget.limit

    def __enter__(self):
        self.budget.limit = self.inner
        return self

    def __exit__(self, kind, error, trace):
        self.budget.limit = self.outer
        self.ran_out = kind is Exhausted
        return self.ran_out and self.budget.done <= self.outer


@cython.final
cdef class Share:
    """`ran_out` says afterwards whether the block was left early."""

    cdef Reader reader
    cdef double kept  # The seconds that the block may not use.
    cdef readonly bint ran_out

    def __cinit__(self, Reader reader, double share, double extra):
        self.reader = reader
        if reader.seconds_left < INFINITY:
            self.kept = max(reader.seconds_left, 0) * (1 - share) - extra

    def __enter__(self):
        self.reader.allow(self.reader.seconds_left - self.kept)
        return self

    def __exit__(self, kind, error, trace):
        self.reader.allow(self.reader.seconds_left + self.kept)
        self.ran_out = kind is Timeout
        return self.ran_out
