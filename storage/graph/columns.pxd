cimport cython
from libc.math cimport INFINITY, isnan
from libc.stdint cimport (
    INT8_MIN, INT16_MIN, INT32_MIN, INT64_MIN, int8_t, int16_t, int32_t, int64_t, uint64_t
)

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


cdef inline int read_key(Column column, uint64_t row, int64_t* key) except -1 nogil:
    """Read a value of an int, float, time or kind column as an integer that orders as it does.

    Returns 0 if the row has no value; the key is then INT64_MIN, which no range includes.
    """
    cdef uint64_t offset = row * column.width
    cdef const char* item
    cdef int64_t missing = INT64_MIN
    if offset >= column.values.size:
        key[0] = column.default
    else:
        item = at(column.values, offset)
        if column.width == 1:
            key[0], missing = (<const int8_t*>item)[0], INT8_MIN
        elif column.width == 2:
            key[0], missing = (<const int16_t*>item)[0], INT16_MIN
        elif column.width == 4:
            key[0], missing = (<const int32_t*>item)[0], INT32_MIN
        elif not column.floating:
            key[0] = (<const int64_t*>item)[0]
        elif isnan((<const double*>item)[0]):
            key[0] = missing
        else:
            key[0] = float_key((<const double*>item)[0])
    if key[0] == missing:
        key[0] = INT64_MIN
        return 0
    return 1


cdef inline int read_number(Column column, uint64_t row, double* number) except -1 nogil:
    """Read a value as a cost. Returns 0, and gives infinity, if the row has none."""
    cdef int64_t key
    if not read_key(column, row, &key):
        number[0] = INFINITY
    else:
        number[0] = key_float(key) if column.floating else <double>key
    return number[0] != INFINITY
