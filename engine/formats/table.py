"""Where every reader puts its rows: a table of nodes or of edges, in batches of Arrow arrays.

Ids, weights, costs and kinds are checked and stored as they come, so that a bad row can be left
out. The other columns wait in scratch space until the last row has shown their types.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wgsdb.formats import parsing
from wgsdb.formats.arrays import as_text, has_value, is_filled, only, select, type_name
from wgsdb.formats.columns import Attribute, Measure, Notation, Where, joint_type
from wgsdb.formats.headers import Header, parse_header, simple, usual
from wgsdb.formats.ids import Sides, read_ids
from wgsdb.formats.load import Load, Pick, Role, flag
from wgsdb.formats.parts import (
    KEYS,
    OTHERS,
    claimed,
    find_column,
    is_row_number,
    listed,
    need_column,
    pick_keys,
)
from wgsdb.report import TableReport
from wgsdb.storage.bulk.arrow import is_text
from wgsdb.storage.errors import InputError
from wgsdb.storage.scratch import Chunk

DRY_RUN_ROWS = 1000
# The columns of ids in a keyed table, where an attribute may be named `id` or `source` too.
SOURCE, TARGET, ID = "(source)", "(target)", "(id)"
_RESERVED = {"edges": ("weight", "kind"), "nodes": ("kind", "text", "cost")}


class Table:
    """Use in a `with` block. Messages place a row as "`name`, `unit` N".

    In a `textual` table every cell is text, and may spell a number. A `keyed` table has its ids
    under `SOURCE` and `TARGET`, or `ID`; in any other they are picked as the user says.
    """

    def __init__(
        self,
        load: Load,
        role: Role,
        name: str,
        unit: str = "line",
        *,
        textual: bool = False,
        keyed: bool = False,
        semicolons: bool = False,
    ) -> None:
        self.load, self.role, self.name, self.unit = load, role, name, unit
        self.report = TableReport(name, role, load.format)
        self._notation = Notation(load.options, textual, semicolons)
        self._headers: dict[str, Header] = {}
        self._parts: dict[str, str] = {part: f"({part})" for part in KEYS[role] if keyed}
        self._direction: str | None = None
        self._measure = Measure(self._notation, timed=role == "edges")
        self._measured = "weight" if role == "edges" else "cost"
        self._measure_types: set[str] = set()
        self._gaps = 0
        self._attributes: dict[str, Attribute] = {}
        # The columns that the user picked as text, as they were written.
        self._picked_text: dict[str, Attribute] = {}
        self._batches: list[int | Chunk] = []
        self._sides = Sides(load, name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None and self._headers:
            self._finish()

    @property
    def is_full(self) -> bool:
        """Whether a dry run has seen enough, so that the reader may stop."""
        return self.load.options.dry_run and self.report.rows >= DRY_RUN_ROWS

    def where(self, place: int, column: str | None = None) -> str:
        return f"{self.name}, {self.unit} {place}" + (f", column {column!r}" if column else "")

    def add(
        self,
        columns: Mapping[str, pa.Array],
        places: Any,
        refused: Mapping[int, tuple[str, str]] | None = None,
    ) -> None:
        """Add arrays of the types of `arrays.py`. `places` has each row's line or other number.

        Columns may come and go between batches. `refused` maps the positions of rows that are
        already known to be bad to a column and a problem.
        """
        if self.is_full:
            return
        if self.load.options.dry_run:
            places = places[: DRY_RUN_ROWS - self.report.rows]
            columns = {name: array.slice(0, len(places)) for name, array in columns.items()}
        if not columns.keys() <= self._headers.keys():
            self._meet(columns)
        if not len(places):
            return
        bad = {row: why for row, why in (refused or {}).items() if row < len(places)}
        checked = self._checked(dict(columns), places, bad)
        for position, (column, problem) in sorted(bad.items()):
            self.load.reject(self.where(places[position], column), problem)
        if bad:
            keep = np.ones(len(places), np.bool_)
            keep[list(bad)] = False
            checked = {name: select(array, keep) for name, array in checked.items()}
            places = np.asarray(places)[keep]
        if len(places):
            self._store(checked, places)

    def _meet(self, columns: Mapping[str, pa.Array]) -> None:
        """Find parts for columns that were not seen before."""
        new = {name: parse_header(name) for name in columns if name not in self._headers}
        self._headers |= new
        if not self._parts:
            self._parts = pick_keys(self.load, self.role, self._headers, self.name)
            if self.role == "edges":
                self._sides.expect(*(self._headers[self._parts[end]] for end in KEYS["edges"]))
        if self.role == "edges":
            self._direction = self._direction or _direction_column(columns, new)
        for part, keyword in OTHERS[self.role].items():
            taken = (*self._parts.values(), self._direction)
            free = {header.name: name for name, header in new.items() if name not in taken}
            if (pick := getattr(self.load.options, keyword)) is not None:
                name = find_column(pick, self._headers)
            else:
                name = claimed(part, new) or free.get(usual(keyword, free) or "")
                if name and part == self._measured and _has_intervals(columns[name]):
                    name = None
            if name is not None:
                self._parts.setdefault(part, name)

    def _checked(
        self, columns: dict[str, pa.Array], places: Any, bad: dict[int, tuple[str, str]]
    ) -> dict[str, pa.Array]:
        """The batch with its ids and measure read. The rows where that fails go in `bad`."""
        keys = [self._parts[part] for part in KEYS[self.role]]
        self._notation.observe({n: array for n, array in columns.items() if n not in keys})
        for part, name in self._parts.items():

            def refuse(position: int, problem: str, name: str = name) -> None:
                bad.setdefault(position, (name, problem))

            if part in KEYS[self.role]:
                prefix = getattr(self.load.options, f"{part}_prefix")
                array = columns.get(name, pa.nulls(len(places)))
                columns[name] = read_ids(array, prefix, refuse)
            elif part == self._measured and (name in columns or name != "weight"):
                array = columns.get(name, pa.nulls(len(places)))
                columns[name] = self._measure.read(array, self._where(places, name), refuse)
        return columns

    def _store(self, columns: dict[str, pa.Array], places: Any) -> None:
        builder, parts, attributes = self.load.builder, self._parts, {}
        if self._direction in columns:
            for word in pc.unique(as_text(columns[self._direction]).drop_null()).to_pylist():
                self.load.declare(word.lower() == "directed", self.name)
        if parts.get("kind") in columns:
            kinds = as_text(columns[parts["kind"]])
            attributes["kind"] = only(kinds, is_filled(kinds))
        if (name := parts.get(self._measured, "")) in columns:
            values = attributes[self._measured] = columns[name]
            if simple(self._headers[name].name) != self._measured:
                attributes[self._stored_name(name)] = values
            self._gaps += values.null_count
            if values.null_count < len(values):
                self._measure_types.add(type_name(values))
        if self.role == "edges":
            self._batches.append(builder.edge_rows)
            ends = builder.add_edges(columns[parts["source"]], columns[parts["target"]], attributes)
            self._sides.add(ends)
        else:
            numbers = builder.add_nodes(columns[parts["id"]], attributes)
            self._batches.append(builder.scratch.keep(numbers))
        batch, picked = len(self._batches) - 1, self._text_picks()
        for name in {find_column(pick, self._headers) for pick in picked} & columns.keys():
            if name not in self._picked_text:
                self._picked_text[name] = Attribute(builder.scratch, self._notation, True)
            self._picked_text[name].add(batch, columns[name], self._where(places, name))
        for name, array in columns.items():
            header = self._headers[name]
            if name in (*parts.values(), self._direction) or header.part == "ignored":
                continue
            if name not in self._attributes:
                verbatim = header.verbatim or (self.role == "nodes" and simple(name) == "text")
                self._attributes[name] = Attribute(builder.scratch, self._notation, verbatim)
            self._attributes[name].add(batch, array, self._where(places, name))
        self.report.rows += len(places)

    def _where(self, places: Any, column: str) -> Where:
        return lambda position: self.where(places[position], column)

    def _finish(self) -> None:
        for keyword in OTHERS[self.role].values():
            if (pick := getattr(self.load.options, keyword)) is not None:
                need_column(pick, self._headers, self.name)
        for attribute in self._attributes.values():
            attribute.decide()
            if attribute.stray:
                self.load.note(f"{attribute.stray} is not a number, so the whole column is text")
        types = {name: column.type for name, column in self._attributes.items() if column.type}
        names = {name: self._stored_names(name, types) for name in types}
        weight = self._guess_weight(types)
        texts = self._text_columns(types)
        if len(texts) == 1 and simple(self._headers[texts[0]].name) == "text":
            types.pop(texts[0], None)
        written = self._picked_text or self._attributes
        for batch, rows in enumerate(self._batches):
            values = {name: self._attributes[name].batch(batch) for name in types}
            stored = {
                n: a for name in types for n, a in zip(names[name], values[name], strict=False)
            }
            if weight is not None:
                stored["weight"] = self._weights(values[weight], batch)
                stored |= dict.fromkeys(names[weight], stored["weight"])
            if parts := [
                as_text(a) for n in texts if n in written for a in written[n].batch(batch)
            ]:
                stored["text"] = _joined(parts)
            self.load.builder.add_attributes(self.role[:-1] + ".", rows, stored)
        self._describe(types, names, weight, texts)

    def _stored_name(self, name: str) -> str:
        """A column's own name, unless that is the name of a part or of another column."""
        own = self._headers[name].name
        taken = (*_RESERVED[self.role], *(other for other in self._headers if other != name))
        while own in taken:
            own = f"original_{own}"
        return own

    def _stored_names(self, name: str, types: Mapping[str, str]) -> tuple[str, ...]:
        if types[name] != "interval":
            return (self._stored_name(name),)
        alone = list(types.values()).count("interval") == 1
        if alone and not {"low", "high"} & {header.name for header in self._headers.values()}:
            return "low", "high"
        stem = self._headers[name].name
        while {f"{stem}_low", f"{stem}_high"} & self._headers.keys():
            stem += "_interval"
        return f"{stem}_low", f"{stem}_high"

    def _guess_weight(self, types: Mapping[str, str]) -> str | None:
        if self.role != "edges" or "weight" in self._parts:
            return None
        numeric = [n for n in types if types[n] in ("int", "float") and not is_row_number(n)]
        spoilt = [name for name in types if self._attributes[name].stray]
        if len(numeric) == 1 and not spoilt:
            if infinite := self._attributes[numeric[0]].infinite:
                raise InputError(f"{infinite} is not a finite number, so it cannot be a weight")
            return numeric[0]
        if numeric or spoilt:
            self.load.note(
                f"{self.name}: every edge weighs 1; to weigh them by one of "
                f"{listed(numeric + spoilt)}, name it with {flag('weight')}"
            )
        return None

    def _weights(self, values: tuple[pa.Array, ...], batch: int) -> pa.Array:
        starts = [*self._batches[batch : batch + 2], self.load.builder.edge_rows]
        weights = values[0] if values else pa.nulls(starts[1] - starts[0])  # type: ignore[operator]
        self._gaps += weights.null_count
        return weights

    def _text_picks(self) -> list[Pick]:
        picks = self.load.options.text
        if picks is None or self.role != "nodes":
            return []
        return [picks] if isinstance(picks, str | int) else list(picks)

    def _text_columns(self, types: Mapping[str, str]) -> list[str]:
        if self.role != "nodes" or self.load.options.text is not None:
            return [need_column(pick, self._headers, self.name) for pick in self._text_picks()]
        own = usual("text", self._attributes)
        return [own] if own else [name for name in types if types[name] == "text"]

    def _describe(
        self,
        types: Mapping[str, str],
        names: Mapping[str, tuple[str, ...]],
        weight: str | None,
        texts: list[str],
    ) -> None:
        report = self.report
        parts = self._parts | ({"weight": weight} if weight else {})
        report.picked = {part: name for part, name in parts.items() if name != f"({part})"}
        if texts:
            report.picked["text"] = texts
        if self._measure_types:
            report.columns[self._parts[self._measured]] = joint_type(self._measure_types)
        for name, type in types.items():
            report.columns[name] = type
            if type == "interval":
                self.load.note(f"{self.name}: {name!r} became the columns {listed(names[name])}")
            elif names[name][0].startswith("original_") and not name.startswith("original_"):
                self.load.note(f"{self.name}: the column {name!r} is kept as {names[name][0]!r}")
        if self._gaps and self.role == "edges":
            self.load.note(
                f"{self.name}: {report.picked['weight']!r} has no value in {self._gaps:,} of the "
                "rows; a query that adds up weights does not use those edges"
            )
        self._sides.check()
        self.load.report.tables.append(report)


def _direction_column(columns: Mapping[str, pa.Array], names: Iterable[str]) -> str | None:
    """Gephi's `Type`."""
    for name in names:
        array = columns[name]
        if simple(name) == "type" and is_text(array) and array.null_count < len(array):
            says = parsing.matches(array, "(?i)(un)?directed")
            if (says == has_value(array)).all():
                return name
    return None


def _has_intervals(array: pa.Array) -> bool:
    return is_text(array) and bool(parsing.matches(array.slice(0, 100), parsing.INTERVAL).any())


def _joined(parts: list[pa.Array]) -> pa.Array:
    """Texts joined by spaces, row by row, leaving out nulls."""
    text = parts[0].cast(pa.large_string())
    space = pa.scalar(" ", pa.large_string())
    for part in parts[1:]:
        part = part.cast(pa.large_string())
        text = pc.coalesce(pc.binary_join_element_wise(text, part, space), text, part)
    return text
