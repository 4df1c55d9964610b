cimport cython
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport (
    INT8_MIN, INT16_MIN, INT32_MIN, INT64_MIN, int8_t, int16_t, int32_t, int64_t, uint64_t
)
from libc.string cimport memcpy

from wgsdb.storage.containers.sorting cimport float_key, key_float
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array, at
from wgsdb.storage.graph.dictionary cimport Dictionary


@cython.final
cdef class Column:
    cdef readonly str name
    cdef readonly object info
    cdef readonly Dictionary names
    cdef Array values, heap
    cdef Vector entry
    cdef int width
    cdef bint floating, has_cells, is_time
    cdef int64_t default

    cpdef object value(self, uint64_t row)


cdef inline int64_t item_key(const char* item, int width, bint floating) noexcept nogil:
    """A stored number as an integer that orders as it does; INT64_MIN if it means no value."""
    cdef int64_t key, missing = INT64_MIN
    if width == 1:
        key, missing = (<const int8_t*>item)[0], INT8_MIN
    elif width == 2:
        key, missing = (<const int16_t*>item)[0], INT16_MIN
    elif width == 4:
        key, missing = (<const int32_t*>item)[0], INT32_MIN
    elif not floating:
        key = (<const int64_t*>item)[0]
    elif isnan((<const double*>item)[0]):
        key = missing
    else:
        key = float_key((<const double*>item)[0])
    return INT64_MIN if key == missing else key


cdef inline uint64_t key_item(int64_t key, int width, bint floating) noexcept nogil:
    """The inverse of `item_key`, in the low bytes."""
    cdef double number = NAN if key == INT64_MIN else key_float(key)
    cdef uint64_t item = 1ULL << (8 * width - 1) if key == INT64_MIN else <uint64_t>key
    if floating:
        memcpy(&item, &number, 8)
    return item & ~<uint64_t>0 >> (64 - 8 * width)


cdef inline int read_key(Column column, uint64_t row, int64_t* key) except -1 nogil:
    """Read a value of an int, float, time or kind column as an integer that orders as it does.

    Returns 0 if the row has no value; the key is then INT64_MIN, which no range includes.
    """
    cdef uint64_t offset = row * column.width
    if offset >= column.values.size:
        key[0] = column.default
    else:
        key[0] = item_key(at(column.values, offset), column.width, column.floating)
    return key[0] != INT64_MIN


cdef inline int column_cell(Column column, uint64_t row, uint64_t* cell) except -1 nogil:
    """Read a cell of a column of text or mixed values. It is 0 if the row has no value."""
    cell[0] = 0
    if 8 * row < column.values.size:
        cell[0] = (<const uint64_t*>at(column.values, 8 * row))[0]
    return cell[0] != 0


cdef inline int read_number(Column column, uint64_t row, double* number) except -1 nogil:
    """Read a value as a cost. Returns 0, and gives infinity, if the row has none."""
    cdef int64_t key
    if not read_key(column, row, &key):
        number[0] = INFINITY
    else:
        number[0] = key_float(key) if column.floating else <double>key
    return number[0] != INFINITY
