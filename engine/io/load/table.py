"""Where every reader puts its rows: a table of nodes or of edges, in batches of Arrow arrays.

Ids, weights, costs and kinds are checked and stored as they come, so that a bad row can be left
out. The other columns are left to `Attributes`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wgsdb.io.load.ids import Sides, read_ids
from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import as_text, has_value, is_filled, only, select, type_name
from wgsdb.io.load.infer.column_types import Measure, Notation, Where, joint_type
from wgsdb.io.load.infer.headers import Header, parse_header, simple, usual
from wgsdb.io.load.infer.roles import (
    KEYS,
    OTHERS,
    claimed,
    find_column,
    is_row_number,
    need_column,
    pick_keys,
)
from wgsdb.io.load.job import Load, Role
from wgsdb.io.load.pending_columns import Attributes
from wgsdb.io.load.report import TableReport
from wgsdb.storage.bulk.arrow import is_text
from wgsdb.storage.containers.scratch import Chunk

DRY_RUN_ROWS = 1000
# The columns of ids in a keyed table, where an attribute may be named `id` or `source` too.
SOURCE, TARGET, ID = "(source)", "(target)", "(id)"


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
        renumber: Callable[[int], int] = int,
    ) -> None:
        self.load, self.role, self.name, self.unit = load, role, name, unit
        self._renumber = renumber
        self.report = TableReport(name, role, load.format)
        self._notation = Notation(load.options, textual, semicolons)
        self._headers: dict[str, Header] = {}
        self._parts: dict[str, str] = {part: f"({part})" for part in KEYS[role] if keyed}
        self._direction: str | None = None
        self._measure = Measure(self._notation, timed=role == "edges")
        self._measured = "weight" if role == "edges" else "cost"
        self._measure_types: set[str] = set()
        self._repeats = 0
        # Whether it is usual for a row to name a node that an edge has named before.
        self.expects_known = False
        # The columns of a batch with no rows, which show less than the next batch will.
        self._unmet: Mapping[str, pa.Array] = {}
        self._keyed = keyed
        self._others = Attributes(load, self.report, self._headers, self._notation)
        self._sides = Sides(load, name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None and self._unmet and not self._headers:
            self._meet(self._unmet)
        if kind is None and self._headers:
            self._finish()

    @property
    def is_full(self) -> bool:
        """Whether a dry run has seen enough, so that the reader may stop."""
        return self.load.options.dry_run and self.report.rows >= DRY_RUN_ROWS

    def where(self, place: int, column: str | None = None) -> str:
        row = f"{self.name}, {self.unit} {self._renumber(place)}"
        return row if column in (None, SOURCE, TARGET, ID) else f"{row}, column {column!r}"

    def add(
        self,
        columns: Mapping[str, pa.Array],
        places: Any,
        refused: Mapping[int, tuple[str, str]] | None = None,
    ) -> None:
        """Add arrays of the types of `infer.arrays`. `places` has each row's line or other number.

        Columns may come and go between batches. `refused` maps the positions of rows that are
        already known to be bad to a column and a problem.
        """
        if self.is_full:
            return
        if self.load.options.dry_run:
            places = places[: DRY_RUN_ROWS - self.report.rows]
            columns = {name: array.slice(0, len(places)) for name, array in columns.items()}
        if not len(places):
            self._unmet = columns
            return
        if not columns.keys() <= self._headers.keys():
            self._meet(columns)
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
            elif part == "weight" and self.load.options.unweighted:
                name = None
            else:
                name = claimed(part, new) or free.get(usual(keyword, free) or "")
                if name is None and part == "weight":  # An earlier load may have picked one.
                    aliases = self.load.stored.catalog.aliases
                    name = next((free[own] for own in free if f"edge.{own}" in aliases), None)
                if name and part == self._measured and _has_intervals(columns[name]):
                    name = None
                elif name is None and part == "weight" and self.load.options.skip_bad:
                    name = self._early_weight(columns, free.values())
            if name is not None:
                self._parts.setdefault(part, name)

    def _early_weight(self, columns: Mapping[str, pa.Array], names: Iterable[str]) -> str | None:
        """The only column of numbers so far. Its bad rows cannot be skipped once they are in."""
        plain = [n for n in names if not is_row_number(n) and not self._headers[n].verbatim]
        numeric = [name for name in plain if self._notation.is_mostly_numbers(columns[name])]
        return numeric[0] if len(numeric) == 1 and not self.report.rows else None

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
            if self._keyed and parts["kind"] != "kind":  # An attribute of a graph keeps its name.
                attributes[self._others.stored_name(parts["kind"])] = columns[parts["kind"]]
        if (name := parts.get(self._measured, "")) in columns:
            values = attributes[self._measured] = columns[name]
            if simple(self._headers[name].name) != self._measured:
                attributes[self._others.stored_name(name)] = values
            self._others.gaps += values.null_count
            if values.null_count < len(values):
                self._measure_types.add(type_name(values))
        rows: int | Chunk = builder.edge_rows
        if self.role == "edges":
            ends = builder.add_edges(columns[parts["source"]], columns[parts["target"]], attributes)
            self._sides.add(ends)
        else:
            known = len(builder.ids)
            rows = builder.scratch.keep(builder.add_nodes(columns[parts["id"]], attributes))
            self._repeats += len(places) - (len(builder.ids) - known)
        used = {*parts.values(), self._direction or ""}
        self._others.add(rows, columns, used, lambda name: self._where(places, name))
        self.report.rows += len(places)

    def _where(self, places: Any, column: str) -> Where:
        return lambda position: self.where(places[position], column)

    def _finish(self) -> None:
        report, note = self.report, self.load.note
        for keyword in OTHERS[self.role].values():
            if (pick := getattr(self.load.options, keyword)) is not None:
                need_column(pick, self._headers, self.name)
        report.picked = {part: name for part, name in self._parts.items() if name != f"({part})"}
        if self._measure_types:
            report.columns[self._parts[self._measured]] = joint_type(self._measure_types)
        weighed = "weight" in self._parts or self.load.options.unweighted
        self._others.finish(needs_weight=self.role == "edges" and not weighed)
        if self._others.gaps and self.role == "edges":
            note(
                f"{self.name}: {report.picked['weight']!r} has no value in {self._others.gaps:,} "
                "of the rows; a query that adds up weights does not use those edges"
            )
        if self._repeats and not self.expects_known:
            note(
                f"{self.name}: {self._repeats:,} of the rows name a node that was there already; "
                "their values replace the earlier ones"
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
