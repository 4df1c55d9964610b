"""Arrow arrays of the few types that are stored, from any array or from Python values.

The types are int64, float64, a UTC timestamp, text, and binary for packed values of any other.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.bulk.arrow import fixed_values, is_text, present, string_buffers
from wgsdb.storage.errors import InputError
from wgsdb.storage.graph.values import pack_value, to_microseconds, unpack_value

TIME = pa.timestamp("us", "UTC")
# Told the position of a value that cannot be stored, and why.
Refuse = Callable[[int, str], None]


def storable(array: pa.Array, refuse: Refuse) -> pa.Array:
    """Any Arrow array as one of the stored types."""
    types, type = pa.types, array.type
    if is_text(array) or type in (pa.int64(), pa.float64()) or types.is_null(type):
        return array
    if types.is_dictionary(type):
        return storable(array.dictionary, refuse).take(array.indices)
    if types.is_string_view(type):
        return array.cast(pa.large_string())
    if types.is_floating(type):
        return array.cast(pa.float64())
    if types.is_timestamp(type) or types.is_date(type):
        return array.cast(TIME, safe=False)
    if types.is_integer(type) and type != pa.uint64():
        return array.cast(pa.int64())
    return from_values(array.to_pylist(), refuse)


def from_values(values: list[Any], refuse: Refuse) -> pa.Array:
    """Python values as one array. Numbers make a numeric array, and any other mixture is packed."""
    types = set(map(type, values))
    if not types <= {int, float, str, type(None)}:
        values = [_plain(value) for value in values]
        types = set(map(type, values))
    types.discard(type(None))
    try:
        if types <= {str}:
            return pa.array(values, pa.large_string())
        if types == {int}:
            return pa.array(values, pa.int64())
        if types <= {int, float}:
            return pa.array([None if v is None else float(v) for v in values], pa.float64())
        if all(issubclass(type, date) for type in types):
            return pa.array([None if v is None else to_microseconds(v) for v in values], TIME)
    except (OverflowError, UnicodeError):
        pass
    packed: list[bytes | None] = [None] * len(values)
    for position, value in enumerate(values):
        try:
            packed[position] = None if value is None else pack_value(value)
        except InputError as error:
            refuse(position, str(error))
    return pa.array(packed, pa.large_binary())


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[us]").item()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool) or value is None:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Decimal) and value.as_tuple().exponent == 0:
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, datetime) and value != value:  # pandas' NaT.
        return None
    return value.isoformat() if isinstance(value, time) else value


def to_values(array: pa.Array) -> list[Any]:
    try:
        values: list[Any] = array.to_pylist()
    except OverflowError:
        raise InputError("a time lies, in UTC, outside the years 1 to 9999") from None
    if array.type == pa.large_binary():
        return [None if value is None else unpack_value(value) for value in values]
    return values


def as_text(array: pa.Array) -> pa.Array:
    """A stored array's values as they print."""
    if is_text(array):
        return array
    if array.type == pa.int64():
        return array.cast(pa.string())
    return pa.array([None if v is None else str(v) for v in to_values(array)], pa.large_string())


def type_name(array: pa.Array) -> str:
    if pa.types.is_timestamp(array.type):
        return "time"
    names = {pa.int64(): "int", pa.float64(): "float", pa.large_binary(): "any"}
    return names.get(array.type, "text")


# Arrow's own conversions to and from NumPy import pandas, which takes longer than most loads.


def has_value(array: pa.Array) -> NDArray[np.bool_]:
    if 0 < array.null_count < len(array):
        return present(array)
    return np.full(len(array), not array.null_count)


def true_at(flags: pa.Array) -> NDArray[np.bool_]:
    """Where a boolean array is true, and not null."""
    bits = np.unpackbits(np.frombuffer(flags.buffers()[1], np.uint8), bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(np.bool_) & has_value(flags)


def bitmap(flags: NDArray[np.bool_]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))


def only(array: pa.Array, keep: NDArray[np.bool_]) -> pa.Array:
    """The array with nulls wherever `keep` is false."""
    if keep.all() or array.null_count == len(array):
        return array
    valid = np.concatenate([np.zeros(array.offset, np.bool_), keep & has_value(array)])
    buffers = [bitmap(valid), *array.buffers()[1:]]
    return pa.Array.from_buffers(array.type, len(array), buffers, offset=array.offset)


def select(array: pa.Array, keep: NDArray[np.bool_]) -> pa.Array:
    return array.filter(pa.Array.from_buffers(pa.bool_(), len(keep), [None, bitmap(keep)]))


def from_numpy(values: NDArray[Any]) -> pa.Array:
    type = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(type, len(values), [None, pa.py_buffer(values)])


def is_filled(texts: pa.Array) -> NDArray[np.bool_]:
    """Where a text is neither null nor empty."""
    offsets = string_buffers(texts)[0]
    return np.asarray((offsets[1:] != offsets[:-1]) & has_value(texts))


def floats(array: pa.Array) -> NDArray[np.float64]:
    return fixed_values(array, np.float64)
