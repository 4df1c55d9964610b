"""`connect`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command, filters, names, no_direction, planning, top_k, weight
from wgsdb.tools.cli.node_names import NODE_OR_GROUP
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.reply import Reply


@command("connect LHR,LGW JFK NRT -k 3")
@click.argument("terminals", nargs=-1, type=NODE_OR_GROUP)
@top_k
@click.option("--balance", type=float, help="The share of node costs in a tree's cost [0].")
@click.option("--max-memory", type=int, metavar="BYTES", help="auto, exact: for states [1 GiB].")
@click.option("--taxonomy", multiple=True, callback=names, help="star: edge kinds to climb first.")
@click.option("--epsilon", type=float, help="star: ignore gains below this share of a path [0].")
@filters
@weight
@no_direction
@planning
def connect(db: wgsdb.Database, terminals: tuple[Any, ...], **flags: Any) -> Reply:
    """The cheapest trees that join some nodes.

    Ids joined by commas are a group, of which any one will do. With no terminals, those of the
    loaded SteinLib or PACE file are joined.
    """
    if len(terminals) == 1 and isinstance(terminals[0], list):
        terminal.note("commas make one group, of which any node will do; put spaces between nodes")
    return Reply(db.connect(list(terminals) or None, **flags))
