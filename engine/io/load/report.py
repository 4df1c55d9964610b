"""What a load understood."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from wgsdb.display import counted


@dataclass
class TableReport:
    """One table of nodes or edges.

    `picked` gives the column that served as `source`, `weight`, `id` and so on (a list for
    `text`), and `columns` the type of each column that was kept.
    """

    name: str
    role: str
    format: str
    rows: int = 0
    picked: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        def describe(column: str) -> str:
            return f"{column} ({self.columns[column]})" if column in self.columns else column

        lines = [f"{self.name}: {counted(self.rows, 'row')} of {self.role} ({self.format})"]
        used = set()
        for part, picked in self.picked.items():
            columns = picked if isinstance(picked, list) else [picked]
            used.update(columns)
            if self.format != "sqlite":  # Its parts are always the same.
                lines.append(f"  {part:<7} {', '.join(map(describe, columns))}")
        if others := [describe(column) for column in self.columns if column not in used]:
            lines.append(f"  {'others':<7} {', '.join(others)}")
        return "\n".join(lines)


@dataclass(repr=False)
class LoadReport:
    """What `Database.load` added, and how it read its sources.

    `parallel` counts the edges that repeat the ends of an earlier one, and `merged` those that
    were folded away. `missing_nodes` counts the nodes that edges name and the table of nodes
    lacks. `bad_rows` describes the first of the `skipped` rows.
    """

    nodes: int = 0
    edges: int = 0
    directed: bool = False
    loops: int = 0
    parallel: int = 0
    merged: int = 0
    missing_nodes: int = 0
    skipped: int = 0
    dry_run: bool = False
    tables: list[TableReport] = field(default_factory=list)
    bad_rows: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The report as lists and dicts, as the shell's `--json` prints it."""
        return asdict(self)

    def __repr__(self) -> str:
        edges = counted(self.edges, f"{'directed' if self.directed else 'undirected'} edge")
        counts = {
            "loop": self.loops,
            "parallel edge": self.parallel,
            "merged edge": self.merged,
            "missing node": self.missing_nodes,
            "skipped row": self.skipped,
        }
        details = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        if details:
            edges += f" ({details})"
        verb = "Dry run, nothing stored. The first rows hold" if self.dry_run else "Added"
        lines = [
            *(line for table in self.tables for line in str(table).split("\n")),
            f"{verb} {counted(self.nodes, 'node')} and {edges}.",
            *(f"skipped: {row}" for row in self.bad_rows),
            *(f"note: {note}" for note in self.notes),
        ]
        return "\n".join(line if line.isprintable() else repr(line)[1:-1] for line in lines)
