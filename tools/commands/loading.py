"""`load`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.command import command, direction
from wgsdb.tools.output import Reply
from wgsdb.tools.progress import progress_bar


@command("load routes.csv --nodes airports.csv --weight km", writes=True)
@click.argument("edges")
@click.option("--nodes", metavar="FILE", help="A table of nodes.")
@click.option("--weight", metavar="COLUMN", help="The column of weights.")
@direction
def load(db: wgsdb.Database, edges: str, **flags: Any) -> Reply:
    """Add a file's graph to the database."""
    with progress_bar() as progress:
        db.load(edges, progress=progress, **flags)
    return Reply(db.info())
