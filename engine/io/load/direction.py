"""Turning a table's rows into arcs, where a row is not simply one edge.

In a load that is asked to be directed, an edge that its source calls two-way is an arc each way.
A table with `cost` and `reverse_cost` is read as pgRouting does: each is the cost of one
direction, and a negative one closes it. An arc back comes right after its arc forth.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import (
    alike,
    as_text,
    from_bools,
    from_numpy,
    has_value,
    numeric,
    true_at,
)
from wgsdb.io.load.infer.headers import simple
from wgsdb.io.load.job import Load
from wgsdb.storage.bulk.arrow import is_text

# A column that has a value in the rows that go both ways.
TWO_WAY = "(two-way)"
_GEPHI_TWO_WAY = "(?i:undirected|mutual)"
Flags = NDArray[np.bool_]


class Arcs(NamedTuple):
    columns: dict[str, pa.Array]
    # The row that each came from, and whether it runs against that row.
    rows: NDArray[np.intp]
    backward: Flags


class Directions:
    def __init__(self, load: Load, table: str) -> None:
        self._load, self._table = load, table
        # Whether the source calls all of the table's edges two-way; None if it does not say.
        self.two_way: bool | None = None
        # The column that says so of each row: Gephi's `Type`, or `TWO_WAY`.
        self.column: str | None = None
        # The two columns that say which ways are open.
        self.costs: tuple[str, str] | None = None
        self._reverses: dict[str, str] = {}

    def meet(self, columns: Mapping[str, pa.Array], new: Iterable[str], is_graph: bool) -> None:
        for name in new:
            if name == TWO_WAY or (not self.column and _is_gephi_type(name, columns[name])):
                self.column = name
        if is_graph or self.two_way is not None:  # Its edges are arcs already.
            return
        by_word = {simple(name): name for name in columns}
        for word, name in by_word.items():
            if reverse := by_word.get(f"reverse{word}") if word else None:
                self._reverses[name] = reverse

    @property
    def cost(self) -> str | None:
        """The column `cost`, if there is a `reverse_cost`."""
        return next((name for name in self._reverses if simple(name) == "cost"), None)

    def weigh(self, weight: str | None) -> None:
        """Say which column is the weight."""
        name = weight if weight in self._reverses and self.cost else self.cost
        if name and weight not in self._reverses.values():
            self.costs = name, self._reverses[name]

    def arcs(self, columns: dict[str, pa.Array], ends: tuple[str, str]) -> Arcs | None:
        """None if each row is one edge, as it stands."""
        swapped = [ends]
        forth = np.ones(len(columns[ends[0]]), np.bool_)
        if self.costs:
            forth, back = self._open_ways(*(columns[name] for name in self.costs))
            swapped += [pair for pair in self._reverses.items() if set(pair) <= columns.keys()]
        elif (two_way := self._two_way(columns, forth)) is not None and two_way.any():
            back = two_way & ~true_at(pc.equal(*alike(*(columns[end] for end in ends))))
            self._load.note(f"{self._table}: each two-way edge became an arc each way")
        else:
            return None
        rows, sides = np.divmod(np.flatnonzero(np.column_stack([forth, back])), 2)
        backward, taken = sides.astype(np.bool_), from_numpy(rows)
        columns = {name: array.take(taken) for name, array in columns.items()}
        for one, other in swapped if len(rows) else ():
            pair = alike(columns[one], columns[other])
            columns[one] = pc.if_else(from_bools(backward), *reversed(pair))
            columns[other] = pc.if_else(from_bools(backward), *pair)
        for _, reverse in swapped[1:]:  # It is the arc back now, which must not be made twice.
            del columns[reverse]
        return Arcs(columns, rows, backward)

    def _two_way(self, columns: Mapping[str, pa.Array], all_rows: Flags) -> Flags | None:
        """The rows that need an arc back."""
        flags = all_rows if self.two_way else None
        if self.column == TWO_WAY and TWO_WAY in columns:
            flags = has_value(columns[TWO_WAY])
        elif self.column and self.column in columns:
            words = as_text(columns[self.column])
            flags = parsing.matches(words, _GEPHI_TWO_WAY)
            for directed in np.unique(~flags[has_value(words)]).tolist():
                self._load.declare(directed, self._table)
        return flags if self._load.options.directed else None

    def _open_ways(self, cost: pa.Array, reverse: pa.Array) -> tuple[Flags, Flags]:
        assert self.costs
        self._load.declare(True, self._table)
        self._load.note(
            f"{self._table}: {self.costs[1]!r} is the cost of the way back, and a negative cost "
            "closes its way"
        )
        forth = ~(has_value(cost) & (numeric(cost) < 0))
        back = has_value(reverse) & (numeric(reverse) >= 0)
        if self._load.options.directed is False:  # The edge forth goes back too.
            back &= ~(has_value(cost) & (numeric(cost) == numeric(reverse)))
        return forth, back


def _is_gephi_type(name: str, array: pa.Array) -> bool:
    if simple(name) != "type" or not is_text(array) or array.null_count == len(array):
        return False
    says = parsing.matches(array, f"(?i:directed)|{_GEPHI_TWO_WAY}")
    return bool((says == has_value(array)).all())
