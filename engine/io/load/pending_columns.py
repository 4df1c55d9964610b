"""A table's other columns, which wait in scratch space until its last row has shown their types.

Only then is it known which is the only numeric one, to be the weight, and which make the text.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

import pyarrow as pa

from wgsdb.io.load.infer import weights
from wgsdb.io.load.infer.column_types import Attribute
from wgsdb.io.load.infer.headers import simple, usual
from wgsdb.io.load.infer.notation import Notation, Where
from wgsdb.io.load.infer.roles import find_column, is_row_number, listed, need_column
from wgsdb.io.load.job import Load, Pick, flag, picks
from wgsdb.io.load.node_text import joined, with_stored
from wgsdb.io.load.parts import Parts
from wgsdb.io.load.report import TableReport
from wgsdb.storage.containers.scratch import Chunk
from wgsdb.storage.errors import InputError


class Attributes:
    """`gaps` counts the rows with no weight."""

    def __init__(self, load: Load, report: TableReport, parts: Parts, notation: Notation) -> None:
        self.gaps = 0
        self._load, self._report, self._parts, self._notation = load, report, parts, notation
        self._headers = parts.headers
        self._of_nodes = report.role == "nodes"
        self._columns: dict[str, Attribute] = {}
        # The columns that the user picked as text, as they were written.
        self._picked: dict[str, Attribute] = {}
        self._batches: list[tuple[int | Chunk, int]] = []

    def add(
        self,
        rows: int | Chunk,
        columns: Mapping[str, pa.Array],
        used: set[str],
        where: Callable[[str], Where],
    ) -> None:
        """Set aside a batch's columns but those `used`. `rows` is as the builder takes it."""
        picked = {find_column(pick, self._headers) for pick in self._text_picks()}
        for name, array in columns.items():
            header = self._headers[name]
            if name in picked:
                self._column(self._picked, name, True).add(len(self._batches), array, where(name))
            if name not in used and header.part != "ignored":
                is_text = name in self._parts.texts or (self._of_nodes and simple(name) == "text")
                verbatim = header.verbatim or is_text
                column = self._column(self._columns, name, verbatim)
                column.add(len(self._batches), array, where(name))
        self._batches.append((rows, len(array)))

    def finish(self, needs_weight: bool) -> None:
        """Hand the columns to the builder, and describe them in the report."""
        for name, column in self._columns.items():
            column.decide()
            for remark in column.remarks:
                self._load.note(f"{self._report.name}: {name!r} {remark}")
            if column.stray:
                self._load.note(f"{column.stray} is not a number, so the whole column is text")
        types = {name: column.type for name, column in self._columns.items() if column.type}
        weight = self._guess_weight(types) if needs_weight else None
        texts = self._text_columns(types)
        if len(texts) == 1 and simple(self._headers[texts[0]].name) == "text":
            types.pop(texts[0], None)
        names = {name: self._stored_names(name, types) for name in types}
        for batch in range(len(self._batches)):
            self._store(batch, names, weight, texts)
        self._report.picked |= {"weight": weight} if weight else {"text": texts} if texts else {}
        self._report.columns |= types

    def _column(self, columns: dict[str, Attribute], name: str, verbatim: bool) -> Attribute:
        if name not in columns:
            readings = [] if verbatim else self._notation.readings()
            if "duration" in readings and weights.is_moment_name(name):
                readings.remove("duration")
            columns[name] = Attribute(self._load.builder.scratch, self._notation, readings)
        return columns[name]

    def _store(
        self, batch: int, names: Mapping[str, tuple[str, ...]], weight: str | None, texts: list[str]
    ) -> None:
        rows, size = self._batches[batch]
        stored: dict[str, pa.Array] = {}
        for name in names:
            stored.update(zip(names[name], self._columns[name].batch(batch), strict=False))
        if weight is not None:
            stored["weight"] = stored.setdefault(names[weight][0], pa.nulls(size))
            self.gaps += stored["weight"].null_count
        written = self._picked or self._columns
        parts = [array for n in texts if n in written for array in written[n].batch(batch)]
        if parts and not self._picked and texts[0] in names and callable(rows):
            given = {names[n][0]: stored[names[n][0]] for n in texts if names[n][0] in stored}
            stored["text"] = with_stored(self._load.stored, rows(), given)
        elif parts:  # The user named the columns, or the table has a text of its own.
            stored["text"] = joined(parts)
        self._load.builder.add_attributes("node." if self._of_nodes else "edge.", rows, stored)

    def _stored_names(self, name: str, types: Mapping[str, str]) -> tuple[str, ...]:
        stem = self._headers[name].name
        if types[name] != "interval":
            if (own := self._parts.stored_name(name)) != stem:
                self._load.note(f"{self._report.name}: the column {name!r} is kept as {own!r}")
            return (own,)
        taken = {header.name for header in self._headers.values()}
        names = "low", "high"
        while taken.intersection(names) or (
            names[0] == "low" and list(types.values()).count("interval") > 1
        ):
            names, stem = (f"{stem}_low", f"{stem}_high"), stem + "_interval"
        self._load.note(f"{self._report.name}: {name!r} became the columns {listed(names)}")
        return names

    def _guess_weight(self, types: Mapping[str, str]) -> str | None:
        """The only column of numbers, or else of durations, if it may be a cost."""
        names = [name for name in types if not is_row_number(name)]
        numeric = [name for name in names if types[name] in ("int", "float")]
        spoilt = [name for name in names if self._columns[name].stray]
        rivals = [n for n in numeric + spoilt if not self._columns[n].is_duration] or numeric
        start = f"{self._report.name}: every edge weighs 1"
        if len(rivals) == 1:
            if doubt := self._doubt(name := rivals[0], name in numeric):
                how = flag("weight", name)
                self._load.note(f"{start}; {name!r} is not the weight, since {doubt}; see {how}")
                return None
            column = self._columns[name]
            if fault := column.stray if column.strays_are_rare else numeric and column.infinite:
                raise InputError(
                    f"{fault} is not a finite number, in the column that would be the weight; "
                    f"leave such rows out with {flag('weight', name)} and "
                    f"{flag('skip_bad', True)}, or keep them with {flag('unweighted', True)}"
                )
            if name in numeric:
                self._parts.note_guess(name)
                return name
        near = [n for n in names if types[n] in ("text", "any") and self._columns[n].has_figures]
        if near and not numeric and not spoilt:
            verb = "hold" if len(near) > 1 else "holds"
            self._load.note(f"{start}, since {listed(near)} {verb} text and not plain numbers")
        elif choices := list(dict.fromkeys(numeric + spoilt + near)):
            which = f"one of {listed(choices)}" if len(choices) > 1 else listed(choices)
            self._load.note(f"{start}; to weigh them by {which}, name it with {flag('weight')}")
        return None

    def _doubt(self, name: str, is_numeric: bool) -> str | None:
        column, rows = self._columns[name], sum(size for _, size in self._batches)
        if (doubt := self._parts.doubt(name)) or not is_numeric:
            return doubt
        doubt = weights.doubt_gaps(name, column.given, rows, self._parts.is_keyed)
        return doubt or (
            None if column.is_duration else weights.doubt_values(name, column.values())
        )

    def _text_picks(self) -> list[Pick]:
        return picks(self._load.options.text) if self._of_nodes else []

    def _text_columns(self, types: Mapping[str, str]) -> list[str]:
        if not self._of_nodes or self._load.options.text is not None:
            table = self._report.name
            return [need_column(pick, self._headers, table) for pick in self._text_picks()]
        own = usual("text", self._columns)
        return [own] if own else [name for name in types if types[name] == "text"]
