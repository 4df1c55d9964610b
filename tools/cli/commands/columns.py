"""`derive`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply


@command("derive doubt probability --on confidence", writes=True)
@click.argument("name")
@click.argument("transform")
@click.option("--on", metavar="COLUMN", help="The column to start from [weight, or node.cost].")
@click.option("--replace", is_flag=True, help="Change the column NAME if there is one.")
def derive(db: wgsdb.Database, **flags: Any) -> Reply:
    """Make the column NAME by TRANSFORM: probability, degree, scale, or several with commas."""
    with progress_bar() as progress:
        made = db.derive(progress=progress, **flags)
    span = "no values" if made["low"] is None else f"{made['low']:.6g} to {made['high']:.6g}"
    return Reply(made, f"derived {made['column']}: {span}")
