"""One load in progress: what the user asked for, and what readers tell it besides rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from wgsdb.io.load.report import LoadReport
from wgsdb.storage.bulk.increment import Increment
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.progress import Progress

Role = Literal["nodes", "edges"]
# A column's name, or its position from 1.
Pick = str | int

BAD_ROWS_SHOWN = 10
_CHOICES = {"merge": ("min", "max", "sum"), "decimal": (".", ","), "dates": ("dmy", "mdy")}


@dataclass(frozen=True)
class Options:
    """The keywords of `Database.load`."""

    source: Pick | None = None
    target: Pick | None = None
    weight: Pick | None = None
    edge_kind: Pick | None = None
    id: Pick | None = None
    kind: Pick | None = None
    text: Pick | Sequence[Pick] | None = None
    cost: Pick | None = None
    directed: bool | None = None
    merge: str | None = None
    unweighted: bool = False
    skip_bad: bool = False
    dry_run: bool = False
    header: bool | None = None
    columns: Sequence[str] | None = None
    node_columns: Sequence[str] | None = None
    delimiter: str | None = None
    comment: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    node_sheet: str | None = None
    source_prefix: str = ""
    target_prefix: str = ""
    id_prefix: str = ""
    table_costs: Mapping[str, float] | None = None
    weight_transform: str | Sequence[str] | None = None
    cost_transform: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
        if self.unweighted and self.weight is not None:
            raise InputError("weight and unweighted cannot be used together")
        if self.directed not in (None, True, False):
            raise InputError(f"directed must be True or False, not {self.directed!r}")


class Load:
    def __init__(
        self, builder: Increment, stored: Reader, options: Options, progress: Progress, folder: str
    ) -> None:
        self.builder = builder
        # The graph as it was before this load.
        self.stored = stored
        self.options = options
        self.progress = progress
        # Where temporary files go.
        self.folder = folder
        self.report = LoadReport(dry_run=options.dry_run)
        # What is being read now.
        self.role: Role = "edges"
        self.format = ""
        # What the sources say of themselves.
        self.directed: bool | None = None
        # For the catalog's `meta`, where None removes an entry.
        self.meta: dict[str, Any] = {}

    def declare(self, directed: bool, where: str) -> None:
        """Record that the source calls its edges directed, or undirected."""
        if self.options.directed is None and self.directed not in (None, directed):
            raise InputError(
                f"{where} has both directed and undirected edges, and a database has one sort; "
                f"choose with {flag('directed', True)} or --undirected"
            )
        self.directed = directed

    def reject(self, where: str, problem: str) -> None:
        """Refuse a bad row: an error, unless bad rows are being skipped."""
        if not self.options.skip_bad:
            raise InputError(f"{where}: {problem}; {flag('skip_bad', True)} leaves such rows out")
        self.report.skipped += 1
        if len(self.report.bad_rows) < BAD_ROWS_SHOWN:
            self.report.bad_rows.append(f"{where}: {problem}")

    def note(self, text: str) -> None:
        """Tell the user of a guess, or of something that they may not expect."""
        if text not in self.report.notes:
            self.report.notes.append(text)


def flag(name: str, value: object = None) -> str:
    """An option as the shell and Python spell it."""
    shell = "--" + name.replace("_", "-")
    if value is None:
        return f"{shell} ({name}=)"
    return f"{shell}{'' if value is True else f' {value!r}'} ({name}={value!r})"


def shown(value: object) -> str:
    """A value for a message: quoted, with control characters escaped, and short."""
    text = repr(value[:200] if isinstance(value, str) else value)
    return text if len(text) <= 60 else text[:57] + "..."
