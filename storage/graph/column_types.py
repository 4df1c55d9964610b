"""The rules of column types, which loads and transactions share."""

import math
import sys

from wgsdb.storage.file.catalog import EXACT_INTEGERS, ColumnInfo, ColumnType

CELL_TYPES = ("text", "any")


def joined_type(held: ColumnType, given: ColumnType) -> ColumnType:
    """The type of a column that has values of both types."""
    if held == given:
        return held
    return "float" if held in ("int", "float") and given in ("int", "float") else "any"


def integer_width(magnitude: int) -> int:
    """The bytes of a column of integers. The least integer of each width means no value."""
    return next(width for width in (1, 2, 4, 8) if magnitude < 1 << 8 * width - 1)


def stretch_bounds(info: ColumnInfo, value: float) -> None:
    """Make a column's bounds cover `value`. Infinity is left out, and minus it is -DBL_MAX."""
    if value != math.inf:
        value = max(value, -sys.float_info.max)
        if info.low is None or value < info.low:
            info.low = value
        if info.high is None or value > info.high:
            info.high = value


def costly_bounds(info: ColumnInfo) -> list[float]:
    """The bounds that make queries do more, or refuse: one below zero, and one too large to be
    exact. Writers keep these tight."""
    low, high = info.low or 0, info.high or 0
    costly = [low] if low < 0 else []
    return [*costly, high] if high > EXACT_INTEGERS else costly
