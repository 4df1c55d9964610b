"""`check`, `vacuum`, `upgrade` and `backup`."""

import os

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply


@command("check")
def check(db: wgsdb.Database) -> Reply:
    """Verify every page, the graph and the indexes."""
    with progress_bar() as progress:
        db.check(progress=progress)
    return Reply("ok")


@command("vacuum", writes=True, creates=False)
def vacuum(db: wgsdb.Database) -> Reply:
    """Give the file's free space back."""
    with progress_bar() as progress:
        sizes = db.vacuum(progress=progress)
    return Reply(sizes, f"vacuumed: {sizes['bytes_before']:,} bytes are now {sizes['bytes']:,}")


@command("upgrade", writes=True, creates=False)
def upgrade(db: wgsdb.Database) -> Reply:
    """Rewrite the file in the newest format."""
    with progress_bar() as progress:
        done = db.upgrade(progress=progress)
    sizes = f"{done['bytes_before']:,} bytes are now {done['bytes']:,}"
    return Reply(done, f"the file has format {done['format']}: {sizes}")


@command("backup monday.wgs")
@click.argument("path")
@click.option("--overwrite", is_flag=True, help="Replace the file at PATH if there is one.")
def backup(db: wgsdb.Database, path: str, overwrite: bool) -> Reply:
    """Copy the database, even while it is in use."""
    with progress_bar() as progress:
        db.backup(path, overwrite=overwrite, progress=progress)
    size = os.path.getsize(path)
    return Reply({"path": path, "bytes": size}, f"copied to {path}: {size:,} bytes")
