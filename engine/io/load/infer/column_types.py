"""Deciding what an attribute's column holds.

It is set aside as it came while the readings that its rows rule out are struck off, so its type
comes from all of them. Only text is ever read: what the source has typed stays as it is.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import as_text, floats, has_value, merged, numeric, type_name
from wgsdb.io.load.infer.notation import MARKS, Notation, Where, day_or_month
from wgsdb.io.load.infer.values import separate
from wgsdb.io.load.job import flag, shown
from wgsdb.storage.bulk.arrow import is_text
from wgsdb.storage.bulk.column import NO_INT
from wgsdb.storage.containers.scratch import Scratch

_FIGURE = r"[-+(]?[$€£]?\d[\d.,]*(\)|-| ?[%$€£]| ?[a-z]{1,3}|:\d\d)?"
_NUMERAL = re.compile(r"\d|[iI]nf")
# The share of a column's first cells that must be figures for it to look meant as numbers.
_MOSTLY = 0.7
# Cells that are no numbers look like mistakes if they are at most this share of the column.
_RARE = 1 / 20


class Attribute:
    """Call `add` for each batch, then `decide`, and then read each `batch`.

    `readings` are those of `Notation.readings` that its text may have.
    """

    def __init__(self, scratch: Scratch, notation: Notation, readings: list[str]) -> None:
        self.type = ""
        # How many cells have a value, if it turns out to hold numbers.
        self.given = 0
        # The first cell that is no number, in a column that mostly holds numbers.
        self.stray: str | None = None
        # Whether such cells are so few that they look like mistakes.
        self.strays_are_rare = False
        # The first that is NaN or infinite.
        self.infinite: str | None = None
        # Whether it starts with what may be meant as numbers, such as "12" in JSON, or 12 km.
        self.has_figures = False
        # What the user should know of how it was read, each the end of a sentence about it.
        self.remarks: list[str] = []
        self._scratch, self._notation, self._readings = scratch, notation, readings
        self._batches: dict[int, Callable[[], pa.Array]] = {}
        # The types of the batches; those of their values that are not text; those of each reading.
        self._came: set[str] = set()
        self._typed: set[str] = set()
        self._types: dict[str, set[str]] = {}
        self._losses: dict[str, str] = {}
        self._texts = 0
        self._has_large = self._looks_timed = False
        self._doubt: tuple[pa.Array, Where] | None = None

    @property
    def is_duration(self) -> bool:
        return self._readings == ["duration"]

    def add(self, batch: int, array: pa.Array, where: Where) -> None:
        if array.null_count == len(array):
            return
        if not self._batches and self._readings and type_name(array) in ("text", "any"):
            start = as_text(array.drop_null().slice(0, 100))
            self.has_figures = bool(parsing.matches(start, _FIGURE).mean() > _MOSTLY)
            self._looks_timed = bool(parsing.matches(start, parsing.time_pattern("iso")).all())
        self._batches[batch] = _keep(self._scratch, array)
        self._came.add(type_name(array))
        typed, texts = self._parts(array)
        if typed is not None and typed.null_count < len(typed):
            self._typed.add(type_name(typed))
            self.given += len(typed) - typed.null_count
            self._inspect(typed, where)
        if texts is not None and self._readings:
            self._survey(texts, where)

    def decide(self) -> None:
        """Set `type`: int, float, time, text, interval or any; empty if it has no value."""
        readings = self._readings
        if self._doubt and set(MARKS) <= set(readings):
            readings = [self._notation.settle(*self._doubt)]
        elif self._doubt and {"dmy", "mdy"} <= set(readings):
            raise day_or_month(*self._doubt)
        self._readings = readings[:1]
        self.type = joint_type(self._typed | self._types.get("".join(readings[:1]), set()))
        if not readings or self.type in ("", "any"):
            self._readings = []
            is_mixed = self._notation.textual and (self._texts or "text" in self._came)
            self.type = "text" if is_mixed else joint_type(self._came)
        elif not self._texts:  # Any text in it stands for no value.
            self._readings = ["."]
        self._remark()

    def batch(self, batch: int) -> tuple[pa.Array, ...]:
        """A batch's values: one array, two for an interval, or none if it has no value."""
        if batch not in self._batches:
            return ()
        array = self._batches[batch]()
        if not self._readings:
            return (as_text(array) if self.type == "text" else array,)
        typed, texts = self._parts(array)
        if texts is None:
            return (array,)
        texts = self._notation.given(texts)
        if texts.null_count == len(texts):
            return () if typed is None else (typed,)
        read = _read(texts, self._readings[0]) or ()
        return read if typed is None else (merged(typed, read[0]),)

    def values(self) -> Iterator[pa.Array]:
        return (array for batch in self._batches for array in self.batch(batch))

    def _parts(self, array: pa.Array) -> tuple[pa.Array | None, pa.Array | None]:
        """Its values that are not text, and those that are."""
        if is_text(array):
            return None, array
        is_open = type_name(array) == "any" and self._readings and "any" not in self._typed
        return (separate(array) if is_open else None) or (array, None)

    def _survey(self, array: pa.Array, where: Where) -> None:
        texts = self._notation.given(array)
        count = len(texts) - texts.null_count
        if not self.infinite and texts.null_count > array.null_count:
            nans = parsing.matches(array, "(?i:nan)")
            self.infinite = f"{where(int(nans.argmax()))}: NaN" if nans.any() else None
        if not count:
            return
        results = dict(self._results(texts))
        if not self._doubt and any(
            a in results and b in results and not results[a][0].equals(results[b][0])
            for a, b in (MARKS, ("dmy", "mdy"))
        ):
            self._doubt = texts, where
        self.given += count
        self._texts += count
        marks = [reading for reading in self._readings if reading in MARKS]
        if marks and not results:
            fit = parsing.matches(texts, parsing.number_pattern(marks[0], padded=True))
            strays = has_value(texts) & ~fit
            if 0 < strays.sum() <= self.given / 2:
                first = int(strays.argmax())
                self.strays_are_rare = strays.sum() <= max(1, self.given * _RARE)
                self.stray = f"{where(first)}: {shown(texts[first].as_py())}"
        for reading, arrays in results.items():
            self._inspect(arrays[0], where)
            name = "interval" if reading == "interval" else type_name(arrays[0])
            self._types.setdefault(reading, set()).add(name)
            if loss := parsing.loss(texts, arrays[0]):
                self._losses[reading] = loss
        self._readings = list(results)

    def _inspect(self, values: pa.Array, where: Where) -> None:
        if values.type == pa.int64():
            self._has_large |= parsing.has_large(values)
        elif not self.infinite and values.type == pa.float64():
            odd = ~np.isfinite(floats(values)) & has_value(values)
            if odd.any():
                self.infinite = f"{where(int(odd.argmax()))}: {floats(values)[odd][0]}"

    def _results(self, texts: pa.Array) -> Iterator[tuple[str, tuple[pa.Array, ...]]]:
        first = texts.slice(int(has_value(texts).argmax()), 32)
        # A pattern costs more to compile than a small file to read, so most are never tried.
        is_plain, is_word = parsing.is_plain(first), not _NUMERAL.search(first[0].as_py())
        for reading in () if is_word else self._readings:
            if (
                (reading in MARKS or not is_plain)
                and _read(first, reading)
                and (arrays := _read(texts, reading))
            ):
                yield reading, arrays

    def _remark(self) -> None:
        if loss := self._losses.get("".join(self._readings)):
            self.remarks.append(loss)
        if self.type == "float" and self._has_large:
            self.remarks.append(parsing.ROUNDED_INTEGERS)
        if self.is_duration:
            self.remarks.append(parsing.SECONDS)
        if self.type == "text" and self._looks_timed and not self._notation.textual:
            self.remarks.append(f"is text; to read it as times, use {flag('times')}")


def joint_type(types: set[str]) -> str:
    """The type of a column whose batches have these types."""
    if len(types) <= 1:
        return "".join(types)
    return "float" if types == {"int", "float"} else "any"


def _read(texts: pa.Array, reading: str) -> tuple[pa.Array, ...] | None:
    if reading == "interval":
        return parsing.intervals(texts)
    if reading == "duration":
        values = parsing.durations(texts)
    elif reading in MARKS:
        values = parsing.numbers(texts, reading)
    else:
        values = parsing.times(texts, reading)
    if values is None or values.null_count > texts.null_count:
        return None
    if values.type == pa.int64() and (numeric(values) == NO_INT).any():
        return None
    return (values,)


def _keep(scratch: Scratch, array: pa.Array) -> Callable[[], pa.Array]:
    batch = pa.RecordBatch.from_arrays([array], [""])
    chunk, schema = scratch.keep(np.frombuffer(batch.serialize(), np.uint8)), batch.schema
    return lambda: pa.ipc.read_record_batch(pa.py_buffer(chunk()), schema).column(0)
