"""`distance` and `path`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.command import command, direction, filters, options, planning, weight
from wgsdb.tools.output import Reply

between = options(
    click.argument("source"), click.argument("target"), filters, weight, direction, planning
)


@command("distance LHR SYD")
@between
def distance(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """The cost of a cheapest path."""
    return Reply(db.distance(source, target, **flags))


@command("path LHR SYD --high 3000")
@between
def path(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """A cheapest path."""
    return Reply(db.path(source, target, **flags), reason=f"no path from {source} to {target}")
