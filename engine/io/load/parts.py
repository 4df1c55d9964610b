"""Which of a table's columns plays which part, as its columns come to be known."""

from __future__ import annotations

from collections.abc import Mapping

import pyarrow as pa

from wgsdb.io.load.direction import TWO_WAY, Directions
from wgsdb.io.load.infer import parsing, weights
from wgsdb.io.load.infer.arrays import as_text, type_name
from wgsdb.io.load.infer.headers import Header, parse_headers, usual
from wgsdb.io.load.infer.notation import SAMPLE_CELLS, Notation
from wgsdb.io.load.infer.roles import (
    KEYS,
    OTHERS,
    check_width,
    claimed,
    find_column,
    is_row_number,
    need_column,
    pick_keys,
)
from wgsdb.io.load.job import Load, Role, flag, picks
from wgsdb.io.load.report import TableReport
from wgsdb.storage.bulk.arrow import is_text

_RESERVED = {"edges": ("weight", "kind"), "nodes": ("kind", "text", "cost")}


class Parts:
    """`named` maps each part to its column, and `times` has the columns to be read as times."""

    def __init__(
        self,
        load: Load,
        report: TableReport,
        notation: Notation,
        directions: Directions,
        is_keyed: bool,
    ) -> None:
        self._load, self._report, self._notation = load, report, notation
        self._role: Role = "edges" if report.role == "edges" else "nodes"
        self._directions = directions
        self.is_keyed = is_keyed
        self.headers: dict[str, Header] = {}
        self.named: dict[str, str] = {part: f"({part})" for part in KEYS[self._role] if is_keyed}
        self.times: set[str] = set()
        # The columns that the source declares to be text, in a table where others may not be.
        self.texts: set[str] = set()
        # The format's own name for the weight, which is 1 where an edge lacks it.
        self.own_weight: str | None = None
        # False if the source has a rule of its own: the weight is `weight`, or else 1.
        self.guesses = True

    @property
    def keys(self) -> list[str]:
        """The columns of ids."""
        return [self.named[part] for part in KEYS[self._role]]

    def meet(self, columns: Mapping[str, pa.Array]) -> None:
        """Find parts for columns that were not seen before."""
        load, names = self._load, [name for name in columns if name not in self.headers]
        check_width(len(self.headers) + len(names), self._report.name)
        if self.is_keyed:
            new = {name: Header(name.strip()) for name in names}
        else:
            new = parse_headers(names, self._notation.textual)
        self.headers |= new
        if not self.named:
            self.named = pick_keys(load, self._role, self.headers, self._report.name)
        self._find_times(new)
        if self._role == "edges":
            self._directions.meet(columns, new, self.is_keyed)
        for part, keyword in OTHERS[self._role].items():
            taken = (*self.named.values(), self._directions.column)
            free = {header.name: name for name, header in new.items() if name not in taken}
            if (pick := getattr(load.options, keyword)) is not None:
                name = find_column(pick, self.headers)
            elif part == "weight":
                name = None if load.options.unweighted else self._weight(columns, free)
            elif part == "kind" and getattr(load.options, f"{self._role}_are") is not None:
                name = None
            else:
                common = usual(keyword, free)
                name = claimed(part, new) or (free.get(common) if common else None)
                name = None if name and part == "cost" and _has_intervals(columns[name]) else name
            if name is not None:
                self.named.setdefault(part, name)
        if self._role == "edges":
            self._directions.weigh(self.named.get("weight"))

    def finish(self) -> None:
        for keyword in OTHERS[self._role].values():
            if (pick := getattr(self._load.options, keyword)) is not None:
                need_column(pick, self.headers, self._report.name)
        self._report.picked = {p: name for p, name in self.named.items() if name != f"({p})"}

    def stored_name(self, name: str) -> str:
        """A column's own name, unless that is the name of a part or of another column."""
        own = self.headers[name].name
        while own in _RESERVED[self._role] or (own != name and own in self.headers):
            own = f"original_{own}"
        return own

    def doubt(self, name: str) -> str | None:
        """Why a column is not to be guessed as the weight, whatever it holds."""
        if not self.guesses:
            return "NetworkX weighs an edge by 'weight'"
        own = self.headers[name].name
        return weights.doubt_name(own) or weights.doubt_stored(own, self._load.stored)

    def note_guess(self, name: str) -> None:
        self._load.note(
            f"{self._report.name}: took {name!r}, its only column of numbers, as the weight; if it "
            f"is no cost, use {flag('unweighted', True)}"
        )

    def _find_times(self, new: Mapping[str, Header]) -> None:
        load = self._load
        self.times |= {name for name, header in new.items() if header.zone}
        for pick in picks(load.options.times):
            # A position is one among the columns of the edges, if there are any.
            if self._role == "edges" or not (str(pick).isdecimal() and load.has_edges):
                name = find_column(pick, self.headers)
                if name is not None and name not in self.keys:
                    self.times.add(name)
                    load.times_found.add(pick)

    def _weight(self, columns: Mapping[str, pa.Array], free: dict[str, str]) -> str | None:
        is_plain = self.is_keyed and "weight" in free
        earlier = weights.stored_names(self._load.stored) if free and not is_plain else []
        is_own = self.own_weight in free and type_name(columns[free[self.own_weight]]) != "text"
        for own in (
            "weight" if is_plain else None,
            next((own for own in earlier if own in free), None),
            usual("weight", free) if self.guesses else None,
            self.own_weight if is_own else None,
            self._directions.cost,
        ):
            if own in free:
                return None if _has_intervals(columns[free[own]]) else free[own]
        return self._early_weight(columns, free) if self._load.options.skip_bad else None

    def _early_weight(self, columns: Mapping[str, pa.Array], free: dict[str, str]) -> str | None:
        """The only column of numbers so far. Its bad rows cannot be skipped once they are in."""
        notation = self._notation
        plain = [
            name
            for name in free.values()
            if not (is_row_number(name) or self.headers[name].verbatim or name in self.times)
        ]
        found = [n for n in plain if n != TWO_WAY and notation.is_mostly_numbers(columns[n])] or [
            name
            for name in plain
            if "duration" in notation.readings()
            and not weights.is_moment_name(name)
            and notation.is_mostly(columns[name], parsing.DURATION)
        ]
        if len(found) != 1 or self._report.rows:
            return None
        name, array = found[0], columns[found[0]]
        if type_name(array) in ("text", "any"):
            array = notation.given(as_text(array))
        sample = parsing.numbers(array.slice(0, SAMPLE_CELLS), ".") if is_text(array) else array
        if (
            self.doubt(name)
            or weights.doubt_gaps(name, len(array) - array.null_count, len(array), self.is_keyed)
            or weights.doubt_values(name, [sample])
        ):
            return None
        self.note_guess(name)
        return name


def _has_intervals(array: pa.Array) -> bool:
    return is_text(array) and bool(parsing.matches(array.slice(0, 100), parsing.INTERVAL).any())
