"""`info`."""

import wgsdb
from wgsdb.tools.command import command
from wgsdb.tools.output import Reply


@command("info")
def info(db: wgsdb.Database) -> Reply:
    """Counts, columns and indexes."""
    return Reply(db.info())
