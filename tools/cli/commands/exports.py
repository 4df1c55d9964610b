"""`export`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply


@command("export flights.parquet")
@click.argument("path")
@click.option("--format", help="csv, parquet, graphml, dot or geojson [by the name].")
@click.option("--verbatim", is_flag=True, help="Leave CSV text that looks like a formula as it is.")
def export(db: wgsdb.Database, **flags: Any) -> Reply:
    """Write the graph to PATH as CSV, Parquet, GraphML, DOT or GeoJSON."""
    with progress_bar() as progress:
        done = db.export(progress=progress, **flags)
    counted = wgsdb.display.counted
    if done["guarded"]:
        terminal.note(
            f"put an apostrophe before {counted(done['guarded'], 'cell')} that a spreadsheet "
            "would run; `load` takes it off, and --verbatim leaves it out"
        )
    counts = f"{counted(done['nodes'], 'node')} and {counted(done['edges'], 'edge')}"
    return Reply(done, f"wrote {counts} to {', '.join(done['files'])}")
