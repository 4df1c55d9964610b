"""Checking a Python value against the column that is to hold it, before anything changes."""

from __future__ import annotations

import math
import numbers
import re
from datetime import date, datetime
from typing import Any, NamedTuple

from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, KINDS, TEXT, WEIGHT, ColumnType
from wgsdb.storage.graph.cells import encode_key
from wgsdb.storage.graph.column_types import CELL_TYPES, joined_type
from wgsdb.storage.graph.filters import HIGHEST, LOWEST
from wgsdb.storage.graph.values import check_time, pack_value, to_microseconds

MAX_VALUE_BYTES = 1 << 30
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d|$)")


class Value(NamedTuple):
    """`data` is a number, microseconds, a kind, UTF-8 or msgpack bytes; None for no value."""

    type: ColumnType | None
    data: Any = None


NOTHING = Value(None)


def checked(column: str, held: ColumnType | None, value: Any) -> Value:
    """`value` as it would be stored. `held` is the type of what the column holds, if anything."""
    if held == "int" or held == "float":  # The usual cases, quickly.
        if type(value) is int and LOWEST <= value <= HIGHEST:
            return Value("int", value)
        if type(value) is float and math.isfinite(value):
            return Value("float", value)
    name = column.partition(".")[2]
    if getattr(value, "ndim", None) == 0:  # One of NumPy's scalars.
        value = (value.astype("datetime64[us]") if value.dtype.kind == "M" else value).item()
    if column in (WEIGHT, COST) and isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{name} must be finite, got {value}")
    if value is None or (isinstance(value, float | datetime) and value != value):
        return Value("int", 1) if column == COST else NOTHING
    if column in KINDS:
        if encode_key(value) is None:
            raise InputError(f"kind must be text, got {value!r:.80}")
        return Value("kind", value) if value != "" else NOTHING
    if column == TEXT:
        if not isinstance(value, str):
            raise InputError(f"text must be a string, got {value!r:.80}")
        return _cell(name, value) if value else NOTHING
    if held in CELL_TYPES:
        return _cell(name, value)
    ordered = _ordered(name, value, times=column != COST)
    if ordered is None and held is None and column not in (WEIGHT, COST):
        return _cell(name, value)
    if ordered is None or (held and ordered.type and joined_type(held, ordered.type) == "any"):
        wanted = "a date or time" if held == "time" else "a number"
        raise InputError(f"{name} must be {wanted}, got {value!r:.80}")
    return ordered


def _ordered(name: str, value: Any, times: bool) -> Value | None:
    if isinstance(value, bool):
        return None
    if isinstance(value, int):
        if not LOWEST <= value <= HIGHEST:
            raise InputError(f"{name} is too large for a 64-bit integer; give it as a float")
        return Value("int", int(value))
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        number = float(value)  # type: ignore[arg-type]
        if not isinstance(value, float) and not math.isfinite(number):
            raise InputError(f"{name} must be finite, got {value}")
        return Value("float", number)
    if times and isinstance(value, str) and _ISO_DATE.match(value):
        try:
            value = datetime.fromisoformat(value)
        except ValueError:
            return None
    if times and isinstance(value, date):
        return Value("time", check_time(name, to_microseconds(value)))
    return None


def _cell(name: str, value: Any) -> Value:
    try:
        cell = Value("text", value.encode()) if isinstance(value, str) else None
    except UnicodeEncodeError:
        raise InputError(f"{name} is not valid Unicode: {value!r:.80}") from None
    cell = cell or Value("any", pack_value(value))
    if len(cell.data) > MAX_VALUE_BYTES:
        raise InputError(f"{name} has {len(cell.data):,} bytes; the limit is {MAX_VALUE_BYTES:,}")
    return cell
