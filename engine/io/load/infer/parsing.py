"""Reading arrays of text as numbers, times and intervals, without a loop in Python."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wgsdb.io.load.infer.arrays import TIME, from_numpy, has_value, is_filled, only, true_at
from wgsdb.io.load.readers.split import are_plain_decimals, plain_integers
from wgsdb.storage.bulk.arrow import string_buffers

# What programs write for no value, and what people do.
NULLS = r"NA|NULL|null|\\N"
BLANKS = NULLS + r"|(?i:n/a|#n/a|nan|none|null)|-|\?"

_GAPS = " \u00a0\u202f\u2009'\u2019"  # Between thousands, whatever the decimal mark.
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = r"([T ]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?)?"
_DAYS = {
    "ymd": (r"(\d{4})[-/](\d\d?)[-/](\d\d?)", r"\1-\2-\3"),
    "dmy": (r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", r"\3-\2-\1"),
    "mdy": (r"(\d\d?)[-/](\d\d?)[-/](\d{4})", r"\3-\1-\2"),
    "named": (rf"(\d\d?)[- ]((?i:{'|'.join(_MONTHS)}))[a-z]*[- ](\d{{4}})", r"\3-\2-\1"),
}
DAY_ORDERS = tuple(_DAYS)
_END = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
INTERVAL = rf"\[\s*(?P<low>{_END})\s*[,;]\s*(?P<high>{_END})\s*\]"


def number_pattern(mark: str, padded: bool = False) -> str:
    """A number with the decimal `mark`. Unless `padded`, 007 is a code instead."""
    group = "," if mark == "." else "."
    digits = r"\d+" if padded else r"0|[1-9]\d*"
    whole = rf"(?:{digits}|[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:[{_GAPS}]\d{{3}})+))"
    number = rf"(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    return rf"[-+−]?(?:{number}|inf|Inf|Infinity)"


def matches(texts: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """Where a whole text, but for blanks around it, is `pattern`."""
    return true_at(pc.match_substring_regex(texts, rf"^\s*(?:{pattern})\s*$"))


def integers(texts: pa.Array) -> pa.Array | None:
    """The quick case: every text is empty or an integer as it prints."""
    values = plain_integers(*string_buffers(texts))
    return None if values is None else only(from_numpy(values), is_filled(texts))


def is_plain(texts: pa.Array) -> bool:
    """The next quickest: some have a decimal point."""
    return are_plain_decimals(*string_buffers(texts))


def numbers(texts: pa.Array, mark: str, padded: bool = False) -> pa.Array:
    """int64 if all are whole, else float64; null for a text that is no number."""
    if (whole := integers(texts)) is not None:
        return whole
    plain = mark == "." and is_plain(texts)
    texts = only(texts, is_filled(texts) if plain else matches(texts, number_pattern(mark, padded)))
    if mark == "." and (values := cast(texts, pa.float64())) is not None:
        return values if _has_fraction(texts) else _narrowest(texts)
    return _narrowest(texts, mark)


def _has_fraction(texts: pa.Array) -> bool:
    return any(matches(part, r".*[.eEn].*").any() for part in (texts.slice(0, 64), texts))


def _narrowest(texts: pa.Array, mark: str = ".") -> pa.Array:
    group = "," if mark == "." else "."
    texts = pc.replace_substring_regex(texts, rf"^\s*\+|[\s{group}{_GAPS}]", "")
    texts = pc.replace_substring(pc.replace_substring(texts, ",", "."), "−", "-")
    whole = cast(texts, pa.int64())
    return texts.cast(pa.float64()) if whole is None else whole


def times(texts: pa.Array, order: str) -> pa.Array | None:
    """Dates in one of `DAY_ORDERS`, perhaps with a time and a zone. None if any is not one."""
    day, reordered = _DAYS[order]
    for part in (texts.drop_null().slice(0, 1), texts):
        if len(part) and (matches(part, day + _CLOCK) != has_value(part)).any():
            return None
    texts = pc.replace_substring_regex(pc.utf8_trim_whitespace(texts), "^" + day, reordered)
    for number, month in enumerate(_MONTHS if order == "named" else (), 1):
        texts = pc.replace_substring_regex(texts, f"(?i){month}", str(number))
    for pattern, replacement in (
        (r"^(\d{4})-(\d)-", r"\1-0\2-"),
        (r"^(.{8})(\d)($|[T ])", r"\10\2\3"),
        (r"^(.{11})(\d:)", r"\10\2"),
        (r"^(.{10})$", r"\1T00:00"),
        (r"[.,](\d{1,6})\d*", r".\1"),
        (r"^(.{11}[\d:.]+) ?(UTC|Z)?$", r"\1Z"),
        (r"^(.{11}[\d:.]+) ", r"\1"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return cast(texts, TIME)


def intervals(texts: pa.Array) -> tuple[pa.Array, pa.Array] | None:
    """The two ends of texts such as `[3, 5]`. None if any is not one."""
    if (matches(texts, INTERVAL) != has_value(texts)).any():
        return None
    low, high = pc.extract_regex(texts, INTERVAL).flatten()
    return numbers(low, ".", padded=True), numbers(high, ".", padded=True)


def cast(texts: pa.Array, type: pa.DataType) -> pa.Array | None:
    """None if a text is not of `type`. Arrow is slow to fail, so a few are tried first."""
    try:
        texts.slice(0, 64).cast(type)
        return texts.cast(type)
    except pa.ArrowInvalid:
        return None
