"""An experiment's results, and their layout as tables for people."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wgsdb.tools.experiments.settings import Settings

Row = dict[str, Any]
# The heading of each table, and the columns that it takes from those that are left.
_BLOCKS = {
    "Reads a query": "pages|misses_\\d+|seeks|(paper_)?edges|expanded|written",
    "Pages by structure": "pages_.*",
    "Time and memory": "(mean|median|p95|cpu|paper)_ms|memory_bytes",
    "From a cold cache": "cold_.*|os_bytes|lmdb_bytes",
    "Indexes": "(paper_)?(index_bytes|build_.*)",
    "Answers": "(paper_)?quality|cost|answered|proven|done|stopped.*|failed|skipped|wrong|trivial",
    "The methods' own counts": ".*",
}


class Block(NamedTuple):
    """A table of text, whose first `keys` columns say what a row is."""

    title: str
    header: list[str]
    cells: list[list[str]]
    keys: int


@dataclass
class Table:
    """`rows` has each method's means, with `NAME_ci` for half of a mean's 95% interval.

    `sweep` names the column that varies. `queries` has a row for each query under each method,
    `curves` the misses for each size of buffer, and `setup` what it takes to run it again. A
    paper's experiment also has a `title`, `claims` with their verdicts, and `further` tables.
    """

    family: str
    quality: str
    sweep: str | None = None
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    queries: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list)
    setup: dict[str, Any] = field(default_factory=dict)
    title: str | None = None
    claims: list[Row] = field(default_factory=list)
    further: list[Table] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        return columns_of(self.rows)

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(row["method"] for row in self.rows))

    @property
    def points(self) -> list[Any]:
        """The values of the sweep; without one, just None."""
        return list(dict.fromkeys(map(self.point_of, self.rows)))

    def point_of(self, row: Row) -> Any:
        return row[self.sweep] if self.sweep else None

    def describe(self, info: dict[str, Any], settings: Settings) -> None:
        graphs = f" on {settings.graphs} such graphs" if settings.graphs > 1 else ""
        self.notes.append(
            f"{info['nodes']:,} nodes and {info['edges']:,} edges; {settings.queries} queries"
            f"{graphs} with seed {settings.seed}; quality is the {self.quality}; "
            f"the {settings.policy.upper()} buffer {buffer_life(settings.warm)}"
        )

    def to_dict(self) -> dict[str, Any]:
        names = "family", "sweep", "rows", "notes", "queries", "curves", "setup", "title", "claims"
        further = [table.to_dict() for table in self.further]
        return {name: getattr(self, name) for name in names} | {"further": further}

    def blocks(self) -> Iterator[Block]:
        """The rows as several narrow tables."""
        keys = [self.sweep, "method"] if self.sweep else ["method"]
        left = [name for name in self.columns if name not in keys and not name.endswith("_ci")]
        for title, pattern in _BLOCKS.items():
            names = [name for name in left if re.fullmatch(pattern, name)]
            left = [name for name in left if name not in names]
            rows = [row for row in self.rows if any(row.get(name) is not None for name in names)]
            names = [name for name in names if any(row.get(name) is not None for row in rows)]
            if title == "Pages by structure":
                header = [name.removeprefix("pages_") for name in names]
                cells = [[number(row.get(name)) for name in keys + names] for row in rows]
            else:
                header, cells = names, [[_cell(row, name) for name in keys + names] for row in rows]
            if rows:
                yield Block(title, keys + header, cells, len(keys))

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, width: int | None = None) -> str:
        """The tables and notes. A table that is wider than `width` goes on below itself."""
        lines = [f"== {self.title} ==", ""] if self.title else []
        for block in self.blocks():
            lines += [block.title, *_aligned(block, width or math.inf)]
        further = (table.to_text(width) for table in self.further)
        return "\n\n".join(["\n".join(lines + self.notes), *further])

    def write(self, folder: str | os.PathLike[str]) -> list[str]:
        """Write `FAMILY.csv`, the report `FAMILY.html` and the rest, and return their paths."""
        from wgsdb.tools.experiments.report import write_report

        return write_report(self, os.fspath(folder))


def columns_of(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in sorted(rows, key=len, reverse=True) for name in row))


def number(value: Any, digits: int = 4) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return "" if value is None else str(value)


def buffer_life(warm: bool) -> str:
    return "stays warm" if warm else "starts empty for each query"


def _cell(row: Row, name: str) -> str:
    value, reach = row.get(name), row.get(f"{name}_ci")
    if name == "trivial":
        return f"{value:.0%}"
    is_noise = not reach or not value or reach < 1e-9 * abs(value)
    return number(value) if is_noise else f"{number(value)} ±{number(reach, 2)}"


def _aligned(block: Block, room: float) -> Iterator[str]:
    """The keys beside as many columns as fit, and an empty line; and so on for the others."""
    columns = []
    for at, cells in enumerate(zip(block.header, *block.cells, strict=True)):
        pad, width = str.ljust if at < block.keys else str.rjust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    keys, rest = columns[: block.keys], columns[block.keys :]
    while rest:
        shown = [*keys, rest.pop(0)]
        while rest and len("  ".join(column[0] for column in (*shown, rest[0]))) <= room:
            shown.append(rest.pop(0))
        yield from ("  ".join(line).rstrip() for line in zip(*shown, strict=True))
        yield ""
