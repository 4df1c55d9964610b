"""From the values that users compare a column with to its order-preserving keys."""

from __future__ import annotations

import math
import operator
import sys
from datetime import date, datetime
from typing import Any

from wgsdb.storage.containers.sorting import key_of_float
from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.filters import HIGHEST, LOWEST
from wgsdb.storage.graph.values import to_microseconds

Bound = float | str | date | None


def keys_between(type: str, low: Bound, high: Bound) -> tuple[int, int]:
    """The keys of a closed range. If no value can lie in it, the first is above the second."""
    least = None if low is None else bound_value(type, "low", low)
    most = None if high is None else bound_value(type, "high", high)
    if least is not None and most is not None and least > most:
        raise QueryError(f"low ({low}) is above high ({high})")
    low_key = LOWEST if least is None else bound_key(type, least, upward=True)
    high_key = HIGHEST if most is None else bound_key(type, most, upward=False)
    return _clamped(low_key, high_key)


def keys_that(type: str, sign: str, value: float) -> tuple[int, int]:
    """The keys of the values that stand so to `value`; for `!=`, of those that do not."""
    above, below = bound_key(type, value, upward=True), bound_key(type, value, upward=False)
    low = {">": below + 1, "<": LOWEST, "<=": LOWEST}.get(sign, above)
    high = {"<": above - 1, ">": HIGHEST, ">=": HIGHEST}.get(sign, below)
    return _clamped(low, high)


def _clamped(low: int, high: int) -> tuple[int, int]:
    if low > HIGHEST or high < LOWEST:
        return HIGHEST, LOWEST
    return max(low, LOWEST), min(high, HIGHEST)


def bound_value(type: str, name: str, bound: Any) -> float:
    """A bound as an exact number: microseconds for a time column."""
    if type == "time":
        if getattr(getattr(bound, "dtype", None), "kind", "") == "M":
            bound = bound.astype("datetime64[us]").item()
        try:
            moment = bound if isinstance(bound, date) else datetime.fromisoformat(bound)
            return int(to_microseconds(moment))  # `int` refuses pandas' NaT.
        except (TypeError, ValueError):
            raise QueryError(f"{name} must be an ISO 8601 date or time, got {bound!r}") from None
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


def bound_key(type: str, value: float, upward: bool) -> int:
    """The key of the nearest value of the column's type, at or above (or below) `value`."""
    if type != "float":
        if isinstance(value, int):
            return value
        value = min(max(value, -1e19), 1e19)
        return math.ceil(value) if upward else math.floor(value)
    if isinstance(value, float):
        return key_of_float(value)
    nearest = float(min(max(value, -sys.float_info.max), sys.float_info.max))
    return key_of_float(nearest) + (nearest < value if upward else -(nearest > value))
