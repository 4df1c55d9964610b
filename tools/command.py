"""The frame of every command: its flags, its database, and the printing of its reply."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

import wgsdb
from wgsdb.tools.output import Reply, print_reply

Function = Callable[..., Any]


@dataclass
class Session:
    """The database that commands run on, opened when one first needs it."""

    file: str
    # What `db.write()` gave, between the shell's `begin` and its `commit` or `rollback`.
    transaction: Any = None
    _database: wgsdb.Database | None = None

    def database(self, writes: bool) -> wgsdb.Database:
        if self._database is None or (writes and self._database.readonly):
            self._database = wgsdb.open(self.file, readonly=not writes)
        return self._database


def command(example: str, writes: bool = False) -> Callable[[Callable[..., Reply]], click.Command]:
    """Make a command of `function(db, **flags)`. Flags that were not given are left out."""

    def decorate(function: Callable[..., Reply]) -> click.Command:
        @functools.wraps(function)
        def run(as_json: bool, io: bool, buffer_pages: int | None, **flags: Any) -> None:
            db = click.get_current_context().obj.database(writes)
            given = {name: value for name, value in flags.items() if value is not None}
            if io:
                with db.measure(buffer_pages) as counts:
                    reply = function(db, **given)
            else:
                counts, reply = None, function(db, **given)
            print_reply(reply, counts, as_json)

        return click.command(function.__name__, epilog=f"Example: {example}")(_output(run))

    return decorate


def options(*decorators: Callable[[Function], Function]) -> Callable[[Function], Function]:
    """Several click options as one decorator, listed in the order given."""
    return lambda function: functools.reduce(lambda f, add: add(f), reversed(decorators), function)


def names(context: click.Context, flag: click.Parameter, values: tuple[str, ...]) -> Any:
    """A callback for a flag that may be repeated, or hold names joined by commas."""
    return [name for value in values for name in value.split(",")] or None


_output = options(
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    click.option("--io", is_flag=True, help="Show the pages read and the methods that ran."),
    click.option("--buffer-pages", type=int, help="With --io: the size of the LRU buffer."),
)
filters = options(
    click.option("--low", help="Use only edges whose value is at least this."),
    click.option("--high", help="Use only edges whose value is at most this."),
    click.option("--on", metavar="COLUMN", help="The column of --low and --high [weight]."),
    click.option("--kinds", multiple=True, callback=names, help="Use only edges of these kinds."),
)
weight = click.option("--weight", metavar="COLUMN", help="The column to add up [weight].")
direction = click.option(
    "--directed/--undirected", default=None, help="Follow or ignore direction."
)
top_k = click.option("-k", "--k", "k", type=int, help="How many answers.")
planning = options(
    click.option("--method", help="The algorithm [auto]."),
    click.option("--timeout", type=float, metavar="SECONDS", help="Give up after this long."),
)
