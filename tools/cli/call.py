"""One use of a command: naming its nodes, asking the database, and showing the reply."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import click

import wgsdb
from wgsdb.tools.cli.commands import CHANGES
from wgsdb.tools.cli.node_names import NodeName
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.reply import Page, Reply, print_reply
from wgsdb.tools.cli.output.spelling import with_flags
from wgsdb.tools.cli.output.text import duration
from wgsdb.tools.cli.session import Session

if TYPE_CHECKING:
    from wgsdb.tools.cli.command import Command

T = TypeVar("T")


@dataclass
class Output:
    """The flags that say how a reply is to be shown."""

    as_json: bool = False
    as_csv: bool = False
    io: bool = False
    buffer_pages: int | None = None
    policy: str | None = None
    trace: str | None = None
    draw: str | None = None
    export: str | None = None
    details: bool = False
    as_facts: bool = False

    def __post_init__(self) -> None:
        if self.as_json + self.as_csv + self.as_facts > 1:
            raise click.UsageError("--json and --csv cannot be used together, nor with --text")
        if self.policy is not None and self.buffer_pages is None:
            raise click.UsageError("--policy needs a buffer: give --buffer-pages")

    @property
    def form(self) -> str:
        forms = {"json": self.as_json, "csv": self.as_csv, "facts": self.as_facts}
        return next((form for form, given in forms.items() if given), "text")


@dataclass
class Call:
    """One use of a command. `more` repeats it with a larger k, and shows what is new."""

    session: Session
    command: Command
    function: Callable[..., Reply]
    writes: bool
    flags: dict[str, Any]
    output: Output
    shown: list[wgsdb.Answer] = field(default_factory=list)

    def run(self) -> None:
        session, name = self.session, self.command.name
        if self.writes and session.transaction is not None and name not in CHANGES:
            raise wgsdb.Error(f"`{name}` cannot be part of a transaction; commit or rollback first")
        if self.writes or "-k" in self.command.flags():
            session.more = None
        session.unshown = []
        db = session.database(self.writes)
        for param in self.command.params:
            if isinstance(param.type, NodeName) and param.name in self.flags:
                self.flags[param.name] = param.type.resolve(db, self.flags[param.name])
        reply, io, seconds = self._ask()
        self._show(reply, io, seconds)
        if isinstance(reply.result, wgsdb.Ranked) and "-k" in self.command.flags():
            self.shown, session.more = list(reply.result), self.more
        if self.flags.get("dry_run"):
            session.discard_new_file()
        elif self.writes or "--method" in self.command.flags():
            session.note_stale_indexes()

    def more(self, count: int | None) -> None:
        count = count or self.flags.setdefault("k", max(len(self.shown), 1))
        reply, io, seconds = self._ask(k=len(self.shown) + count)
        old = set(map(_identity, self.shown))
        new = [answer for answer in reply.result if _identity(answer) not in old][:count]
        self._show(reply, io, seconds, Page(new, len(self.shown) + 1))
        self.shown += new

    def _ask(self, **changes: Any) -> tuple[Reply, wgsdb.IO | None, float]:
        db, pages = self.session.database(self.writes), self.output.buffer_pages
        traced = self.output.trace is not None
        measured = self.output.io or self.session.io or pages is not None or traced
        start = time.perf_counter()
        with (
            _in_shell_terms(),
            db.measure(pages, self.output.policy or "lru", traced)
            if measured
            else nullcontext() as io,
        ):
            reply = self.function(db, **self.flags | changes)
            if isinstance(reply.result, wgsdb.Ranked):
                len(reply.result)  # A lazy result finds its answers here, where they are counted.
        seconds = time.perf_counter() - start
        if io is not None and self.output.trace is not None:
            with open(self.output.trace, "w", encoding="utf-8") as file:
                file.write("structure,page\n")
                file.writelines(f"{structure},{page}\n" for structure, page in io.trace.tolist())
        return reply, io, seconds

    def _show(
        self, reply: Reply, io: wgsdb.IO | None, seconds: float, page: Page | None = None
    ) -> None:
        form, session = self.output.form, self.session
        listed = click.get_current_context().meta.get("listing")
        if listed and session.at_prompt:
            session.more = None  # Or `more` would seem to go on with this list.

        def show(lines: Iterable[terminal.Line]) -> None:
            if listed is None:
                session.show_start(lines)
            else:  # It has been cut already, or its length was asked for.
                terminal.show([*lines, [("faint", listed)]] if listed else lines)

        try:
            print_reply(reply, form, io, page, self.output.details, show)
            if session.timer:
                stream = sys.stdout if form == "text" else sys.stderr
                terminal.show([[("faint", f"time: {duration(seconds)}")]], stream)
        except BrokenPipeError:
            self._write_files(reply)
            raise
        self._write_files(reply)

    def _write_files(self, reply: Reply) -> None:
        for verb, path in (("draw", self.output.draw), ("export", self.output.export)):
            if path is not None and isinstance(reply.result, wgsdb.Answer | wgsdb.Ranked):
                getattr(reply.result, verb)(path)
            elif path is not None:
                terminal.note(f"there is nothing to {verb}, so {path} was not written")


@contextmanager
def _in_shell_terms() -> Iterator[None]:
    """Show warnings as notes, and give them and errors flags for keywords."""
    shown = set()

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            terminal.note(with_flags(str(message)))

    with warnings.catch_warnings():
        warnings.simplefilter("always", wgsdb.QueryWarning)
        warnings.showwarning = show
        try:
            yield
        except wgsdb.Error as error:
            error.args = (with_flags(str(error)),)
            raise


def _identity(answer: wgsdb.Answer) -> tuple[Any, ...]:
    edges = frozenset(edge.id for edge in answer.edges)
    return edges, frozenset(answer.nodes), repr(getattr(answer, "matches", None))


def listing(
    fetch: Callable[[int | None], list[T]], limit: int | None, noun: str, total: int | None = None
) -> list[T]:
    """What `fetch(limit)` gives. Without a limit, a terminal gets the start and a program all."""
    context, most = click.get_current_context(), terminal.SHOWN
    context.meta["listing"] = ""
    is_data = context.params["as_json"] or context.params["as_csv"]
    if limit is not None or is_data or not sys.stdout.isatty():
        return fetch(limit)
    found = fetch(most + 1)
    if len(found) > most:
        rest = "more" if total is None else f"{total - most:,} more"
        context.meta["listing"] = f"… and {rest} {noun}: give --limit N, or --csv for all"
    return found[:most]
