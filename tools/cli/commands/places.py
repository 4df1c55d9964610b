"""`locate`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.flags import params, timeout
from wgsdb.tools.cli.node_names import describe
from wgsdb.tools.cli.output.reply import Reply


@command("locate --lat 41.15 --lon -8.61")
@click.option("--lat", type=float, help="Degrees north.")
@click.option("--lon", type=float, help="Degrees east.")
@click.option("--x", type=float, help="In the plane.")
@click.option("--y", type=float, help="In the plane.")
@click.option("--where", metavar="CONDITION", help="Only nodes for which this holds.")
@params
@timeout
def locate(db: wgsdb.Database, **flags: Any) -> Reply:
    """The node that is nearest to a place.

    Wherever a node is named, LAT,LON (or X,Y) with decimal points does the same: 41.15,-8.61.
    """
    id = db.locate(**flags)
    return Reply(id, describe(db.node(id)))
