from libc.math cimport ceil, floor
from libc.stdint cimport int64_t

from wgsdb.storage.containers.sorting cimport float_key

cpdef tuple keys_between(str type, low, high)


cdef inline bint is_small(double value) noexcept nogil:
    """Whether integers and floats of this size convert to each other exactly."""
    return -9007199254740992.0 < value < 9007199254740992.0


cdef inline int64_t small_key(double value, bint floating, bint upward) noexcept nogil:
    """`bound_key` of a value that `is_small`, in a column of floats or else of integers."""
    if floating:
        return float_key(value)
    return <int64_t>(ceil(value) if upward else floor(value))
