"""`distance` and `path`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command, direction, filters, options, planning, weight
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output.reply import Reply

between = options(
    click.argument("source", type=NODE),
    click.argument("target", type=NODE),
    filters,
    weight,
    direction,
    planning,
)


@command("distance LHR SYD")
@between
def distance(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """The cost of a cheapest path."""
    return Reply(
        db.distance(source, target, **flags), reason=f"inf: {no_path(source, target, flags)}"
    )


@command("path LHR SYD --high 3000", draws=True)
@between
def path(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """A cheapest path."""
    return Reply(db.path(source, target, **flags), reason=no_path(source, target, flags))


def no_path(source: str, target: str, flags: dict[str, Any]) -> str:
    filtered = flags.keys() & {"low", "high", "kinds"}
    return f"no path from {source} to {target}" + " within the filters" * bool(filtered)
