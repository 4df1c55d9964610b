"""`paths` and `nearest`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command, direction, filters, names, planning, top_k, weight
from wgsdb.tools.cli.commands.paths import between
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output.reply import Reply


@command("paths LHR SYD -k 5")
@top_k
@between
def paths(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """The cheapest paths that repeat no node."""
    return Reply(db.paths(source, target, **flags))


@command("nearest LHR --keyword iceland -k 3")
@click.argument("node", type=NODE)
@top_k
@click.option("--keyword", help="Only nodes whose text holds this word or phrase.")
@click.option("--kind", multiple=True, callback=names, help="Only nodes of these kinds.")
@filters
@weight
@direction
@planning
def nearest(db: wgsdb.Database, node: str, **flags: Any) -> Reply:
    """The paths to a node's nearest neighbours."""
    return Reply(db.nearest(node, **flags))
