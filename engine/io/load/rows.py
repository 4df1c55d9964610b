"""A `Table` that takes Python values, a row at a time."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from wgsdb.io.load.direction import TWO_WAY
from wgsdb.io.load.infer.notation import Cells
from wgsdb.io.load.infer.roles import check_width
from wgsdb.io.load.infer.values import from_values
from wgsdb.io.load.job import Load, Role
from wgsdb.io.load.table import ID, SOURCE, TARGET, Table

BATCH_ROWS = 1 << 15
# A batch has a cell for each of its rows in each of its columns, however few are filled.
_BATCH_CELLS = 1 << 22


class Rows(Table):
    """`place` is a row's line or other number. An edge that has no `weight` weighs 1."""

    def __init__(
        self,
        load: Load,
        role: Role,
        name: str,
        unit: str = "line",
        *,
        cells: Cells = Cells.LOOSE,
        keyed: bool = True,
    ) -> None:
        super().__init__(load, role, name, unit, cells=cells, keyed=keyed)
        self._rows: list[Mapping[Any, Any]] = []
        self._places: list[int] = []

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self.flush()
        super().__exit__(kind, *details)

    def node(self, place: int, id: Any, attrs: Mapping[Any, Any] | None = None) -> None:
        self.record(place, {ID: id, **(attrs or {})})

    def edge(
        self,
        place: int,
        source: Any,
        target: Any,
        attrs: Mapping[Any, Any] | None = None,
        directed: bool | None = None,
    ) -> None:
        """`directed` is what the source says of this edge, in a format that may mix the two."""
        row = {SOURCE: source, TARGET: target, **(attrs or {})}
        if directed is not None:
            if directed is not self.load.directed:
                self.load.declare(directed, self.name)
            if not directed and self.load.options.directed:
                row[TWO_WAY] = 1
        self.record(place, row)

    def record(self, place: int, row: Mapping[Any, Any]) -> None:
        """A row whose ids are among its values, in a table that is not `keyed`."""
        self._rows.append(row)
        self._places.append(place)
        if len(self._rows) == BATCH_ROWS:
            self.flush()

    def reject(self, place: int, problem: str) -> None:
        """Refuse a row that is no node or edge, unless an earlier one is bad too."""
        if not self.load.options.skip_bad:
            self.flush()
        if not self.is_full:
            self.load.reject(self.where(place), problem)

    def flush(self) -> None:
        rows, places, self._rows, self._places = self._rows, self._places, [], []
        if not rows:
            return
        keys = dict.fromkeys(itertools.chain.from_iterable(rows))
        check_width(len(keys), self.name)
        step = max(_BATCH_CELLS // max(len(keys), 1), 1)
        for start in range(0, len(rows), step):
            part, columns = rows[start : start + step], {}
            for key in keys:
                default = 1 if key == "weight" and self.role == "edges" else None
                columns[str(key)] = [row.get(key, default) for row in part]
            self.add_lists(columns, places[start : start + step])

    def add_lists(self, columns: Mapping[str, list[Any]], places: Sequence[int]) -> None:
        """Many rows at once, by column. Call `flush` first if single rows came before."""
        self.add_converted(from_values, columns, places)
        self.load.progress(f"reading {self.role}", self.report.rows, None)
