"""`index`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply


@command("index span --on km", writes=True)
@click.argument("name", default="span", metavar=f"[{'|'.join(wgsdb.methods('create_index'))}]")
@click.option("--on", metavar="COLUMN", help="The column to index [weight].")
@click.option("--drop", is_flag=True, help="Remove the index.")
@click.option("--refresh", is_flag=True, help="Rebuild what is stale or has changes to fold in.")
@click.option("--max-bytes", type=int, help="Refuse to build an index larger than this.")
@click.option("--bounds", help="balanced, edge, mst: serve only low, only high, or both [both].")
@click.option("--offsets-in-memory", is_flag=True, default=None, help="balanced: 2 pages a query.")
@click.option("--block-size", type=int, help="blinks: the most nodes in a block [32].")
@click.option("--max-distance", type=float, help="hubs: label only pairs this near.")
@click.option("--objective", help="hubs: the costs of `search`: edge, node or combined.")
@click.option("--balance", type=float, help="hubs: the share of node costs in combined.")
@click.option("--directed/--undirected", default=None, help="hubs: follow or ignore direction.")
def index(db: wgsdb.Database, name: str, drop: bool, refresh: bool, **flags: Any) -> Reply:
    """Build or drop an index, or refresh the stale ones."""
    if refresh:
        if drop or flags:
            raise click.UsageError("--refresh keeps each index's options, and takes no others")
        with progress_bar() as progress:
            rebuilt = db.refresh_indexes(progress=progress)
        lines = [f"rebuilt the {entry['name']} index on {entry['on']}" for entry in rebuilt]
        return Reply(rebuilt, "\n".join(lines) or "no index is stale")
    if drop:
        db.drop_index(name, flags.get("on"))
        return Reply(None, f"dropped the {name} index")
    with progress_bar() as progress:
        built = db.create_index(name, progress=progress, **flags)
    return Reply(built, f"built the {name} index on {built['on']}: {built['bytes']:,} bytes")
