"""Python values as they are stored: times as microseconds, the rest as msgpack."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

import msgpack

from wgsdb.storage.errors import InputError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def to_microseconds(moment: date) -> int:
    """A date is its midnight, and a time with no zone is UTC."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) // _MICROSECOND


def from_microseconds(count: int) -> datetime:
    return _EPOCH + count * _MICROSECOND


def check_time(name: str, count: int) -> int:
    """`count`, unless it could be stored but not read back."""
    if not to_microseconds(datetime.min) <= count <= to_microseconds(datetime.max):
        raise InputError(f"{name} holds a time that in UTC lies outside the years 1 to 9999")
    return count


def pack_value(value: object) -> bytes:
    """Encode a value of an `any` column."""
    try:
        packed: bytes = msgpack.packb(value, default=_plain, datetime=True)
        if isinstance(value, dict | list | tuple):
            unpack_value(packed)  # A tuple as a key could be written, but never read.
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"cannot store the {type(value).__name__} {value!r:.80}") from error
    return packed


def unpack_value(packed: bytes) -> Any:
    return msgpack.unpackb(packed, timestamp=3, strict_map_key=False)


def _plain(value: Any) -> object:
    if isinstance(value, date):
        return from_microseconds(to_microseconds(value))
    if hasattr(value, "tolist"):  # NumPy's scalars and arrays.
        return value.tolist()
    raise TypeError(type(value).__name__)
