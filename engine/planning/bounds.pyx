"""From the values that users compare a column with to its order-preserving keys."""

from cpython.float cimport PyFloat_CheckExact
from cpython.long cimport PyLong_CheckExact

import math
import operator
import sys
from datetime import date, datetime

from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph import filters
from wgsdb.storage.graph.values import to_microseconds

Bound = float | str | date | None
cdef object LOWEST = filters.LOWEST, HIGHEST = filters.HIGHEST


cpdef tuple keys_between(str type, low, high):
    """The keys of a closed range. If no value can lie in it, the first is above the second."""
    least = None if low is None else bound_value(type, "low", low)
    most = None if high is None else bound_value(type, "high", high)
    if least is not None and most is not None and least > most:
        raise QueryError(f"low ({low}) is above high ({high})")
    low_key = LOWEST if least is None else bound_key(type, least, upward=True)
    high_key = HIGHEST if most is None else bound_key(type, most, upward=False)
    return clamped(low_key, high_key)


def keys_that(str type, str sign, value):
    """The keys of the values that stand so to `value`; for `!=`, of those that do not."""
    above, below = bound_key(type, value, upward=True), bound_key(type, value, upward=False)
    low = {">": below + 1, "<": LOWEST, "<=": LOWEST}.get(sign, above)
    high = {"<": above - 1, ">": HIGHEST, ">=": HIGHEST}.get(sign, below)
    return clamped(low, high)


cdef tuple clamped(low, high):
    if low > HIGHEST or high < LOWEST:
        return HIGHEST, LOWEST
    return max(low, LOWEST), min(high, HIGHEST)


cpdef object bound_value(str type, str name, bound):
    """A bound as an exact number: microseconds for a time column."""
    if type == "time":
        if getattr(getattr(bound, "dtype", None), "kind", "") == "M":
            bound = bound.astype("datetime64[us]").item()
        try:
            moment = bound if isinstance(bound, date) else datetime.fromisoformat(bound)
            return int(to_microseconds(moment))  # `int` refuses pandas' NaT.
        except (TypeError, ValueError):
            raise QueryError(f"{name} must be an ISO 8601 date or time, got {bound!r}") from None
    if PyLong_CheckExact(bound) or PyFloat_CheckExact(bound) and <double>bound == <double>bound:
        return bound
    cdef object number
    try:
        if isinstance(bound, str):
            number = int(bound) if bound.strip().lstrip("+-").isdecimal() else float(bound)
        elif isinstance(bound, float) or not hasattr(bound, "__index__"):
            number = float(bound)
        else:
            return operator.index(bound)
    except (TypeError, ValueError):
        raise QueryError(f"{name} must be a number, got {bound!r}") from None
    if number != number:
        raise QueryError(f"{name} must be a number, got NaN")
    return number


cdef object bound_key(str type, value, bint upward):
    """The key of the nearest value of the column's type, at or above (or below) `value`."""
    cdef bint floating = type == "float"
    if not floating and isinstance(value, int):
        return value
    if (isinstance(value, float) or value.bit_length() < 64) and is_small(value):
        return small_key(value, floating, upward)
    if not floating:
        value = min(max(value, -1e19), 1e19)
        return math.ceil(value) if upward else math.floor(value)
    if isinstance(value, float):
        return float_key(value)
    cdef object key, nearest = float(min(max(value, -sys.float_info.max), sys.float_info.max))
    key = float_key(nearest)
    return key + (nearest < value) if upward else key - (nearest > value)
