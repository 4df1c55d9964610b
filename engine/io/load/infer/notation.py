"""How a table writes numbers and dates as text, and how far its text may be read as such."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum

import pyarrow as pa

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import as_text, has_value, is_filled, only, type_name
from wgsdb.io.load.job import Options, flag, shown
from wgsdb.storage.bulk.arrow import is_text
from wgsdb.storage.errors import InputError

# Describes the place of a cell, given its position in the batch.
Where = Callable[[int], str]
MARKS = (".", ",")
SAMPLE_CELLS = 2000


class Cells(Enum):
    """What a source's text may stand for."""

    # Anything: CSV has no types.
    TEXT = 1
    # A date or a duration, for which JSON has no type, and which a frame often leaves as text.
    LOOSE = 2
    # Only a time as `export` writes it, for GraphML has types but none for times.
    MARKUP = 3
    # Itself.
    TYPED = 4


class Notation:
    """What holds for the whole table, where a column alone does not show it."""

    def __init__(self, options: Options, cells: Cells, semicolons: bool) -> None:
        self.cells = cells
        self.marks = (options.decimal,) if options.decimal else MARKS
        self._dates = options.dates
        self._semicolons = semicolons
        self._sample: list[pa.Array] = []

    @property
    def textual(self) -> bool:
        return self.cells is Cells.TEXT

    @property
    def orders(self) -> list[str]:
        """The ways in which a date may be written."""
        rivals = {"dmy", "mdy"} - {self._dates} if self._dates else set()
        return [order for order in parsing.DAY_ORDERS if order not in rivals]

    def readings(self) -> list[str]:
        """What an attribute's text is tried as: decimal marks, orders of dates, and the rest."""
        if self.textual:
            return [*self.marks, *self.orders, "duration", "interval"]
        if self.cells is Cells.LOOSE:
            return [*(self.orders if self._dates else ["iso"]), "duration", "interval"]
        stamps = ["stamp"] if self.cells is Cells.MARKUP else []
        return [*(self.orders if self._dates else stamps), "interval"]

    def given(self, texts: pa.Array) -> pa.Array:
        """The texts, with null for those that stand for no value."""
        if self.cells in (Cells.MARKUP, Cells.TYPED) or parsing.is_plain(texts):
            return only(texts, is_filled(texts))
        return only(texts, ~parsing.matches(texts, parsing.BLANKS + "|"))

    def observe(self, columns: Mapping[str, pa.Array]) -> None:
        if not self._sample:
            self._sample = [a.slice(0, SAMPLE_CELLS) for a in columns.values() if is_text(a)]

    def is_mostly(self, array: pa.Array, pattern: str) -> bool:
        """Whether at least half of the first values are texts of that pattern."""
        if not is_text(array):
            return False
        sample = self.given(array.slice(0, SAMPLE_CELLS)).drop_null()
        return bool(len(sample) and parsing.matches(sample, pattern).mean() >= 0.5)

    def is_mostly_numbers(self, array: pa.Array) -> bool:
        if type_name(array) == "any" and self.cells in (Cells.TEXT, Cells.LOOSE):
            array = as_text(array.slice(0, SAMPLE_CELLS))
        elif not is_text(array) or not self.textual:
            return type_name(array) in ("int", "float")
        return self.is_mostly(array, "|".join(map(parsing.number_pattern, self.marks)))

    def settle(self, texts: pa.Array, where: Where) -> str:
        """The decimal mark of texts that can be read with either, such as 1,234."""
        doubtful = parsing.matches(texts, ".*,.*")
        shown_by_others = {mark for sample in self._sample if (mark := _only_mark(sample))}
        # A lone "2,5" may be a list. It makes 1.234 a thousand only where cells are not
        # separated by commas, as those who write decimal commas have it.
        if shown_by_others == {","} and not doubtful.any() and not self._semicolons:
            return "."
        if len(shown_by_others) == 1:
            return shown_by_others.pop()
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


def day_or_month(texts: pa.Array, where: Where) -> InputError:
    first = int(has_value(texts).argmax())
    return InputError(
        f"{where(first)}: {shown(texts[first].as_py())} may have the day or the month "
        f"first; choose with {flag('dates', 'dmy')} or {flag('dates', 'mdy')}"
    )


def _only_mark(texts: pa.Array) -> str | None:
    given = is_filled(texts) & ~parsing.matches(texts, parsing.BLANKS)
    fit = [m for m in MARKS if parsing.matches(texts, parsing.number_pattern(m))[given].all()]
    return fit[0] if len(fit) == 1 else None
