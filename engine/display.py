"""Values, nodes and users' text as people read them, and as JSON holds them.

Invariant: nothing returned here for people holds a character that a terminal or XML would act on.
"""

from __future__ import annotations

import math
import re
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from wgsdb.arguments import did_you_mean as did_you_mean
from wgsdb.coordinates import COORDINATES as COORDINATES
from wgsdb.coordinates import coordinate_names as coordinate_names
from wgsdb.records import Node

# A line is a list of (role, text). The roles are "heading", "id", "text", "mark", "value",
# "faint" and "". Only a "text" may be shortened to fit.
Line = list[tuple[str, str]]

# Controls, line separators, overrides of writing direction, and what is not a character.
_UNSAFE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
# Text that a spreadsheet would run, or that looks as though it had been guarded against that.
FORMULA = r"'*(?:[\t\r]|\s*[=+@]|\s*-(?:$|\d*\D))"
# A float this large may be a Unix time, whose fraction tells it from its neighbours.
_UNIX_TIMES = 1e8
_rounding = threading.local()


def printable(text: object) -> str:
    r"""`text` on one line, with control characters spelled out as `\n` or `\x1b`."""
    text = str(text)
    return text if text.isprintable() else re.sub(_UNSAFE, lambda c: ascii(c[0])[1:-1], text)


def figure(value: Any, digits: int = 12) -> str:
    """A value: a float to `digits` digits, a time in ISO 8601, and None as nothing."""
    if isinstance(value, float):
        if most := getattr(_rounding, "digits", None):
            digits = 15 if _UNIX_TIMES <= abs(value) < 1e15 else min(digits, most)
        return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e15 else f"{value:.{digits}g}"
    if isinstance(value, date):
        return value.isoformat().replace("+00:00", "Z").removesuffix("T00:00:00Z")
    if isinstance(value, list | tuple):
        return f"[{', '.join(figure(item, digits) for item in value)}]"
    return "" if value is None else printable(value)


@contextmanager
def rounding(digits: int) -> Iterator[None]:
    """Within the block, `figure` and the text of answers give floats to at most `digits` digits.

    The digits before the point all stay, and from 1e8 on, as in a Unix time, so does the fraction.
    """
    before, _rounding.digits = getattr(_rounding, "digits", None), digits
    try:
        yield
    finally:
        _rounding.digits = before


def jsonable(value: Any) -> Any:
    """`value` in the types of JSON. What is not finite is None, and a time is ISO 8601."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, Mapping):
        return {str(jsonable(key)): jsonable(item) for key, item in value.items()}
    for method in ("to_dict", "_asdict", "tolist"):
        if hasattr(value, method):
            return jsonable(getattr(value, method)())
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    return [jsonable(item) for item in value] if isinstance(value, Iterable) else str(value)


def counted(count: int, noun: str) -> str:
    """Such as "1 edge" or "1,200 edges"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def some(names: Sequence[str], most: int) -> str:
    """The first names, and a count of the others, as in "a, b and 3 more"."""
    listed = ", ".join(names[:most])
    return f"{listed} and {len(names) - most:,} more" if len(names) > most else listed


def name_and_text(node: Node) -> tuple[str, str]:
    """A node's id, and what its text adds to that."""
    name, text = printable(node.id), figure(node.text)
    if text == name or text.startswith((f"{name}, ", f"{name}: ")):
        text = text[len(name) + 2 :]
    return name, text


def label(node: Node) -> Line:
    """A node's id, text and kind."""
    name, text = name_and_text(node)
    line = [("id", name)]
    if text:
        line.append(("text", f"  {text}"))
    if node.kind is not None:
        line.append(("faint", f"  ({printable(node.kind)})"))
    return line


def plain(lines: list[Line]) -> str:
    """Lines without their roles."""
    return "\n".join("".join(text for _, text in line) for line in lines)


def width(text: str) -> int:
    """The columns that `text` fills: two for an East Asian character, none for an accent."""
    if text.isascii():
        return len(text)
    from wcwidth import wcwidth

    return sum(max(wcwidth(char), 0) for char in text)


def shorten(text: str, columns: int) -> str:
    """`text`, cut with an ellipsis if it fills more than `columns`."""
    if width(text) <= columns:
        return text
    text = text[:columns]
    while text and width(text) >= columns:
        text = text[:-1]
    return text.rstrip() + "…"
