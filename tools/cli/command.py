"""The frame of every command: its flags, its database, and the printing of its reply."""

from __future__ import annotations

import functools
import re
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any, TypeVar

import click

import wgsdb
from wgsdb.tools.cli.commands import CALLS, CHANGES
from wgsdb.tools.cli.flags import ONCE, Function
from wgsdb.tools.cli.node_names import NodeName
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.reply import Page, Reply, print_reply
from wgsdb.tools.cli.output.text import duration
from wgsdb.tools.cli.session import Session as Session

T = TypeVar("T")
# How many nodes or edges people are shown of a long list.
LISTED = 100


class Command(click.Command):
    """A command with an example, whose arguments may be negative numbers."""

    example = ""

    def flags(self) -> dict[str, click.Option]:
        """Its options, under each of their spellings."""
        options = [param for param in self.params if isinstance(param, click.Option)]
        return {name: option for option in options for name in option.opts + option.secondary_opts}

    def classify(self, words: list[str]) -> Iterator[tuple[str, click.Option | None, str]]:
        """Tell each word as a "flag", the "value" of a flag, or an "argument"."""
        flags, option, waiting, ended = self.flags(), None, 0, False
        for word in words:
            if waiting:
                waiting -= 1
                yield "value", option, word
            elif ended or not re.match(r"-(?!\.?\d).", word):
                yield "argument", None, word
            else:
                option, ended = flags.get(word), word == "--"
                waiting = 0 if option is None or option.is_flag or option.count else option.nargs
                yield "flag", option, word

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        roles = list(self.classify(args))
        given = Counter(word.partition("=")[0] for role, _, word in roles if role == "flag")
        for flag, advice in ONCE.items():
            if given[flag] > 1 and flag in self.flags() and not self.flags()[flag].multiple:
                hint = f"; {advice}" if "--where" in self.flags() else ""
                raise click.UsageError(f"{flag} can be given only once{hint}")
        arguments = [word for role, _, word in roles if role == "argument"]
        if any(word.startswith("-") for word in arguments):
            flags = [w for role, _, w in roles if role == "value" or (role == "flag" and w != "--")]
            lacks_value = list(self.classify([*args, ""]))[-1][0] == "value"
            args = flags if lacks_value else [*flags, "--", *arguments]
        return super().parse_args(ctx, args)

    def methods(self) -> list[str]:
        """What `--method` may be."""
        try:
            return wgsdb.methods(CALLS.get(str(self.name), str(self.name)))
        except wgsdb.QueryError:
            return []

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if methods := self.methods():
            with formatter.section("Methods"):
                formatter.write_text(", ".join(methods))
        formatter.write(f"\nExample:\n  {self.example}\n")


def plain_command(example: str) -> Callable[[Function], Command]:
    """Make a command of `function(session, **flags)`, which prints for itself."""

    def decorate(function: Function) -> Command:
        made = click.command(function.__name__.replace("_", "-"), cls=Command)(
            click.pass_obj(function)
        )
        made.example = example
        return made

    return decorate


def command(
    example: str, writes: bool = False, creates: bool = True, draws: bool | None = None
) -> Callable[[Callable[..., Reply]], Command]:
    """Make a command of `function(db, **flags)`. Flags that were not given are left out.

    It gets `--json`, `--csv` and `--io`, unless it has flags of those names itself, and the flags
    of answers, such as `--draw`, if it `draws`, as a command with `-k` does.
    One that `writes` makes a missing file if it
    `creates`.
    """

    def decorate(function: Callable[..., Reply]) -> Command:
        @functools.wraps(function)
        def run(session: Session, **flags: Any) -> None:
            output = _Output(**{name: flags.pop(name) for name in common})
            given = {name: value for name, value in flags.items() if value is not None}
            if given.get("avoid") == ():
                del given["avoid"]
            if not creates:
                session.database()  # Opening it for reading refuses a missing file.
            _Call(session, made, function, writes, given, output).run()

        made = plain_command(example)(run)
        own = made.flags()
        wanted = [*_COMMON, *_ANSWERS] if draws or (draws is None and "-k" in own) else _COMMON
        common = {str(option.name): option for option in wanted if option.opts[0] not in own}
        made.params += common.values()
        return made

    return decorate


@dataclass
class _Output:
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
class _Call:
    """One use of a command. `more` repeats it with a larger k, and shows what is new."""

    session: Session
    command: Command
    function: Callable[..., Reply]
    writes: bool
    flags: dict[str, Any]
    output: _Output
    shown: list[wgsdb.Answer] = field(default_factory=list)

    def run(self) -> None:
        session, name = self.session, self.command.name
        if self.writes and session.transaction is not None and name not in CHANGES:
            raise wgsdb.Error(f"`{name}` cannot be part of a transaction; commit or rollback first")
        if self.writes or "-k" in self.command.flags():
            session.more = None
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
            _warnings_as_notes(),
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
        form = self.output.form
        try:
            print_reply(reply, form, io, page, self.output.details)
            if self.session.timer:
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
def _warnings_as_notes() -> Iterator[None]:
    shown = set()

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            terminal.note(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", wgsdb.QueryWarning)
        warnings.showwarning = show
        yield


def _identity(answer: wgsdb.Answer) -> tuple[Any, ...]:
    edges = frozenset(edge.id for edge in answer.edges)
    return edges, frozenset(answer.nodes), repr(getattr(answer, "matches", None))


def _picture_name(context: click.Context, flag: click.Parameter, path: str | None) -> str | None:
    if path is not None and not path.lower().endswith((".svg", ".dot", ".gv", ".html")):
        raise click.BadParameter("the name must end in .svg, .dot or .html")
    return path


_COMMON = [
    click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object."),
    click.Option(["--csv", "as_csv"], is_flag=True, help="Print CSV."),
    click.Option(["--io"], is_flag=True, help="Show the pages read and the methods that ran."),
    click.Option(
        ["--buffer-pages"], type=int, metavar="N", help="Count reads with a buffer of N pages."
    ),
    click.Option(
        ["--policy"],
        type=click.Choice(["lru", "fifo", "clock", "opt"]),
        help="The buffer's policy [lru].",
    ),
    click.Option(["--trace"], metavar="FILE", help="Write every page request to this CSV file."),
]
_ANSWERS = [
    click.Option(
        ["--details"],
        is_flag=True,
        help="With --json or --csv, add the nodes' text and attributes.",
    ),
    click.Option(["--text", "as_facts"], is_flag=True, help="Print the facts as plain lines."),
    click.Option(
        ["--draw"],
        metavar="FILE",
        callback=_picture_name,
        help="Draw to an .svg, .dot or .html file.",
    ),
    click.Option(
        ["--export"], metavar="FILE", help="Write the answers as `export` writes a graph."
    ),
]


def listing(fetch: Callable[[int | None], list[T]], limit: int | None, noun: str) -> list[T]:
    """What `fetch(limit)` gives. Without a limit, programs get all of it and people the start."""
    flags = click.get_current_context().params
    if limit is not None or flags["as_json"] or flags["as_csv"]:
        return fetch(limit)
    found = fetch(LISTED + 1)
    if len(found) > LISTED:
        terminal.note(f"these are the first {LISTED} {noun}; --limit sets how many")
    return found[:LISTED]
