cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport prefetch
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Reader, peek_at
from wgsdb.storage.graph.columns cimport Column, read_key, read_number
from wgsdb.storage.graph.ragged cimport Ragged
from wgsdb.storage.graph.scalars cimport Scalar, is_number
from wgsdb.storage.graph.tables cimport Tables

cdef enum:
    MOST_RANGES = 4
    MOST_PREFETCHED = 4


cdef struct Instruction:
    int op
    int detail  # An `Operation`; for a comparison the orders that pass; for a range, `outside`.
    int first  # Where its operands lie, side by side.
    int count
    void* column
    void* buffer  # A Vector, for text that is read.
    int64_t low
    int64_t high
    Scalar constant


@cython.final
cdef class Evaluator:
    cdef Reader reader
    cdef Tables tables
    cdef Ragged outgoing, incoming
    cdef Vector store
    cdef list kept
    # The root comes first. Of a condition it is what `ranges` leave, and may be NULL.
    cdef Instruction* program
    cdef Instruction ranges[MOST_RANGES]
    cdef int range_count
    # If the whole expression is one column of numbers.
    cdef Column column
    # The columns that are read at the row itself.
    cdef void* prefetched[MOST_PREFETCHED]
    cdef int prefetched_count
    # In a cursor, the weight of the arc at hand, which saves reading its column.
    cdef bint in_cursor
    cdef double weight

    cdef int place(self, object expression, Py_ssize_t index, bint at_row) except -1
    cdef int bind(self, object expression, Instruction* it, bint at_row) except -1
    cdef int evaluate(self, const Instruction* it, uint32_t row, Scalar* out) except -1 nogil
    cdef int truth(self, const Instruction* it, uint32_t row) except -1 nogil
    cdef int read(self, const Instruction* it, uint32_t row, Scalar* out) except -1 nogil


cdef inline int holds(Evaluator condition, uint32_t row) except -1 nogil:
    """Whether a condition is true of a row: neither false nor unknown."""
    cdef const Instruction* it
    cdef int64_t key
    cdef int i
    for i in range(condition.range_count):
        it = &condition.ranges[i]
        if not read_key(<Column>it.column, row, &key) or (it.low <= key <= it.high) == it.detail:
            return 0
    return condition.program == NULL or condition.truth(condition.program, row) == 1


cdef inline int number_at(Evaluator evaluator, uint32_t row, double* number) except -1 nogil:
    """Evaluate a cost. Returns 0 if it has no value."""
    cdef Scalar value
    if evaluator.column is not None:
        return read_number(evaluator.column, row, number)
    evaluator.evaluate(evaluator.program, row, &value)
    if not is_number(&value):
        return 0
    number[0] = value.real
    return value.real - value.real == 0


cdef inline void prefetch_row(Evaluator evaluator, uint32_t row) noexcept nogil:
    """Start bringing a row's values into the processor's cache. Reads no page."""
    cdef int i
    for i in range(evaluator.prefetched_count):
        prefetch_value(<Column>evaluator.prefetched[i], row)


cdef inline void prefetch_value(Column column, uint32_t row) noexcept nogil:
    prefetch(peek_at(column.values, <uint64_t>row * column.width))
