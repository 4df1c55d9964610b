"""Deciding what a column holds.

An `Attribute` is set aside as it came while the readings that its rows rule out are struck off,
so its type comes from all of them. A `Measure` must hold numbers, and is read at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pyarrow as pa

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import (
    Refuse,
    as_text,
    floats,
    has_value,
    is_filled,
    only,
    select,
    type_name,
)
from wgsdb.io.load.job import Options, flag, shown
from wgsdb.storage.bulk.arrow import fixed_values, is_text
from wgsdb.storage.bulk.column import NO_INT
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.errors import InputError

# Describes the place of a cell, given its position in the batch.
Where = Callable[[int], str]
_MARKS = (".", ",")
_FIGURE = r"[-+(]?[$€£]?\d[\d.,]*(\)|-| ?[%$€£]| ?[a-z]{1,3})?"


class Notation:
    """How one table writes numbers and dates, where a column alone does not show it."""

    def __init__(self, options: Options, textual: bool, semicolons: bool) -> None:
        self.marks = (options.decimal,) if options.decimal else _MARKS
        self.orders = [
            order
            for order in (parsing.DAY_ORDERS if textual or options.dates else ("ymd",))
            if not options.dates or order not in ("dmy", "mdy") or order == options.dates
        ]
        self.textual = textual
        self._semicolons = semicolons
        self._sample: list[pa.Array] = []

    def observe(self, columns: Mapping[str, pa.Array]) -> None:
        if not self._sample:
            self._sample = [array.slice(0, 2000) for array in columns.values() if is_text(array)]

    def is_mostly_numbers(self, array: pa.Array) -> bool:
        """Whether at least half of the first values are."""
        if not is_text(array) or not self.textual:
            return type_name(array) in ("int", "float")
        sample = _given(array.slice(0, 2000)).drop_null()
        pattern = "|".join(map(parsing.number_pattern, self.marks))
        return bool(len(sample) and parsing.matches(sample, pattern).mean() >= 0.5)

    def settle(self, texts: pa.Array, where: Where) -> str:
        """The decimal mark of texts that can be read with either, such as 1,234."""
        shown_by_others = {mark for sample in self._sample if (mark := _only_mark(sample))}
        if len(shown_by_others) == 1:
            return shown_by_others.pop()
        doubtful = parsing.matches(texts, ".*,.*")
        # Those who separate cells by semicolons write 1.250 beside 950 for thousands.
        if not doubtful.any() and self._semicolons and parsing.matches(texts, r"-?\d{1,3}").any():
            doubtful = parsing.matches(texts, r".*\..*")
        if not doubtful.any():
            return "."
        first = int(doubtful.argmax())
        raise InputError(
            f"{where(first)}: {shown(texts[first].as_py())} may have decimals or thousands; give "
            f"the decimal mark with {flag('decimal', ',')} or {flag('decimal', '.')}"
        )


def _only_mark(texts: pa.Array) -> str | None:
    given = is_filled(texts) & ~parsing.matches(texts, parsing.BLANKS)
    fit = [m for m in _MARKS if parsing.matches(texts, parsing.number_pattern(m))[given].all()]
    return fit[0] if len(fit) == 1 else None


class Measure:
    """Reads weights or costs: finite numbers, or else times if `timed`."""

    def __init__(self, notation: Notation, timed: bool) -> None:
        self._notation = notation
        self._mark = notation.marks[0] if len(notation.marks) == 1 else None
        self._timed = timed

    def read(self, array: pa.Array, where: Where, refuse: Refuse) -> pa.Array:
        if array.null_count == len(array) or (self._timed and type_name(array) == "time"):
            return array
        values = array
        if type_name(array) not in ("int", "float"):
            array = as_text(array)
            values = self._parse(array, where, refuse)
        self._timed &= type_name(values) == "time"
        if values.type == pa.float64():
            bad, problem = ~np.isfinite(floats(values)), "is not a finite number"
        else:
            bad, problem = fixed_values(values, np.int64) == NO_INT, "is too small"
        for position in np.flatnonzero(bad & has_value(values)).tolist():
            refuse(position, f"{shown(array[position].as_py())} {problem}")
        return values

    def _parse(self, texts: pa.Array, where: Where, refuse: Refuse) -> pa.Array:
        if (values := parsing.integers(texts)) is not None:
            return values
        texts = only(texts, is_filled(texts))
        if self._timed and (values := parsing.times(texts, "ymd")) is not None:
            return values
        self._mark = self._mark or self._find_mark(texts, where)
        values = parsing.cast(texts, pa.float64()) if self._mark == "." else None
        if values is not None and _has_fraction(values):
            return values
        values = parsing.numbers(texts, self._mark or ".", padded=True)
        if values.null_count > texts.null_count:
            bad = has_value(texts) & ~has_value(values) & ~parsing.matches(texts, parsing.NULLS)
            for position in np.flatnonzero(bad).tolist():
                refuse(position, self._complaint(texts[position].as_py()))
        return values

    def _find_mark(self, texts: pa.Array, where: Where) -> str | None:
        marked = parsing.matches(texts, r"[^a-df-zA-DF-Z]*\d[^a-df-zA-DF-Z]*")
        marked &= parsing.matches(texts, ".*[.,].*")
        if not marked.any():
            return None
        sample = select(texts, marked)
        point, comma = (parsing.matches(sample, parsing.number_pattern(m, True)) for m in _MARKS)
        if (point == comma).all():
            return self._notation.settle(texts, where) if point.any() else None
        return "." if point.sum() >= comma.sum() else ","

    def _complaint(self, text: str) -> str:
        if text.strip(" +-").lower() in ("nan", "inf", "infinity"):
            return f"{shown(text)} is not a finite number"
        other = "," if self._mark == "." else "."
        if self._mark and other in text and not text.strip("0123456789.,+- "):
            return f"{shown(text)} is not a number with {flag('decimal', self._mark)}"
        return f"{shown(text)} is not a number"


def _has_fraction(values: pa.Array) -> bool:
    return any(
        ((np.floor(floats(part)) != floats(part)) & has_value(part)).any()
        for part in (values.slice(0, 64), values)
    )


class Attribute:
    """Call `add` for each batch, then `decide`, and then read each `batch`."""

    def __init__(self, scratch: Scratch, notation: Notation, verbatim: bool) -> None:
        self.type = ""
        # The first cell that is no number, in a column that mostly holds numbers.
        self.stray: str | None = None
        # Whether such cells are so few that they look like mistakes.
        self.strays_are_rare = False
        # The first that is NaN or infinite.
        self.infinite: str | None = None
        # Whether it starts with what may be meant as numbers, such as "12" in JSON, or 12 km.
        self.has_figures = False
        self._scratch, self._notation = scratch, notation
        self._batches: dict[int, Callable[[], pa.Array]] = {}
        marks = notation.marks if notation.textual else ()
        self._readings = [] if verbatim else [*marks, *notation.orders, "interval"]
        self._types: dict[str | None, set[str]] = {}
        self._values = 0
        self._doubt: tuple[pa.Array, Where] | None = None

    def add(self, batch: int, array: pa.Array, where: Where) -> None:
        if array.null_count == len(array):
            return
        if not self._batches and self._readings:
            start = as_text(array.drop_null().slice(0, 100))
            self.has_figures = bool(parsing.matches(start, _FIGURE).mean() > 0.7)
        self._batches[batch] = _keep(self._scratch, array)
        self._types.setdefault(None, set()).add(type_name(array))
        if self._readings and is_text(array):
            self._survey(array, where)
        self._find_infinite(array, where)

    def decide(self) -> None:
        """Set `type`: int, float, time, text, interval or any; empty if it has no value."""
        readings = self._readings if self._values else []
        if self._doubt and set(_MARKS) <= set(readings):
            readings = [self._notation.settle(*self._doubt)]
        elif self._doubt and {"dmy", "mdy"} <= set(readings):
            texts, where = self._doubt
            first = int(has_value(texts).argmax())
            raise InputError(
                f"{where(first)}: {shown(texts[first].as_py())} may have the day or the month "
                f"first; choose with {flag('dates', 'dmy')} or {flag('dates', 'mdy')}"
            )
        types = self._types.get(None, set())
        if readings == ["interval"] and types != {"text"}:
            readings = []
        self._readings = readings[:1]
        if readings:
            types = types - {"text"} | self._types[readings[0]]
        self.type = joint_type(types)

    def batch(self, batch: int) -> tuple[pa.Array, ...]:
        """A batch's values: one array, two for an interval, or none if it has no value."""
        if batch not in self._batches:
            return ()
        array = self._batches[batch]()
        if not self._readings or not is_text(array):
            return (array,)
        return _read(_given(array), self._readings[0]) or ()

    def _survey(self, array: pa.Array, where: Where) -> None:
        texts = _given(array)
        count = len(texts) - texts.null_count
        if not self.infinite and texts.null_count > array.null_count:
            nans = parsing.matches(array, "(?i:nan)")
            self.infinite = f"{where(int(nans.argmax()))}: NaN" if nans.any() else None
        if not count:
            return
        results = dict(self._results(texts))
        if not self._doubt and any(
            a in results and b in results and not results[a][0].equals(results[b][0])
            for a, b in (_MARKS, ("dmy", "mdy"))
        ):
            self._doubt = texts, where
        marks = [reading for reading in self._readings if reading in _MARKS]
        if marks and not results:
            fit = parsing.matches(texts, parsing.number_pattern(marks[0], padded=True))
            strays = has_value(texts) & ~fit
            if 0 < strays.sum() <= (self._values + count) / 2:
                first = int(strays.argmax())
                self.strays_are_rare = strays.sum() <= max(1, (self._values + count) / 20)
                self.stray = f"{where(first)}: {shown(texts[first].as_py())}"
        for reading, arrays in results.items():
            self._find_infinite(arrays[0], where)
            name = "interval" if reading == "interval" else type_name(arrays[0])
            self._types.setdefault(reading, set()).add(name)
        self._readings = list(results)
        self._values += count

    def _find_infinite(self, values: pa.Array, where: Where) -> None:
        if not self.infinite and values.type == pa.float64():
            odd = ~np.isfinite(floats(values)) & has_value(values)
            if odd.any():
                self.infinite = f"{where(int(odd.argmax()))}: {floats(values)[odd][0]}"

    def _results(self, texts: pa.Array) -> Iterator[tuple[str, tuple[pa.Array, ...]]]:
        first = texts.slice(int(has_value(texts).argmax()), 32)
        for reading in self._readings:
            if _read(first, reading) and (arrays := _read(texts, reading)):
                yield reading, arrays


def joint_type(types: set[str]) -> str:
    """The type of a column whose batches have these types."""
    if len(types) <= 1:
        return "".join(types)
    return "float" if types == {"int", "float"} else "any"


def _given(texts: pa.Array) -> pa.Array:
    if parsing.is_plain(texts):
        return only(texts, is_filled(texts))
    return only(texts, ~parsing.matches(texts, parsing.BLANKS + "|"))


def _read(texts: pa.Array, reading: str) -> tuple[pa.Array, ...] | None:
    if reading == "interval":
        return parsing.intervals(texts)
    values = parsing.numbers(texts, reading) if reading in _MARKS else parsing.times(texts, reading)
    if values is None or values.null_count > texts.null_count:
        return None
    if values.type == pa.int64() and (fixed_values(values, np.int64) == NO_INT).any():
        return None
    return (values,)


def _keep(scratch: Scratch, array: pa.Array) -> Callable[[], pa.Array]:
    batch = pa.RecordBatch.from_arrays([array], [""])
    chunk, schema = scratch.keep(np.frombuffer(batch.serialize(), np.uint8)), batch.schema
    return lambda: pa.ipc.read_record_batch(pa.py_buffer(chunk()), schema).column(0)
