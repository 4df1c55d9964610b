"""`load`."""

from pathlib import Path
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.flags import names, options
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply


def _column(flag: str, help: str) -> Any:
    return click.option(flag, metavar="COLUMN", help=help)


def _list(flag: str, help: str) -> Any:
    return click.option(flag, metavar="A,B,...", multiple=True, callback=names, help=help)


def _costs(context: click.Context, flag: click.Parameter, values: tuple[str, ...]) -> Any:
    try:
        return {table: float(cost) for table, cost in (v.rsplit("=", 1) for v in values)} or None
    except ValueError:
        raise click.BadParameter("write it as TABLE=NUMBER") from None


_parts = options(
    _column("--source", "Where an edge starts. A column is a name or a position from 1."),
    _column("--target", "Where an edge ends."),
    _column("--weight", "An edge's weight."),
    _column("--edge-kind", "An edge's kind."),
    _column("--id", "A node's id."),
    _column("--kind", "A node's kind."),
    _list("--text", "A node's searchable text."),
    _column("--cost", "A node's cost."),
    _list("--times", "Columns to read as times. A number is Unix seconds."),
    click.option("--nodes-are", metavar="KIND", help="One kind for all of this load's nodes."),
    click.option("--edges-are", metavar="KIND", help="One kind for all of its edges."),
)
_handling = options(
    click.option("--directed/--undirected", default=None, help="Whether edges have a direction."),
    click.option("--unweighted", is_flag=True, help="Take no column as the weight."),
    click.option("--merge", type=click.Choice(["min", "max", "sum"]), help="Fold parallel edges."),
    click.option(
        "--order",
        type=click.Choice(["clustered", "input", "random"]),
        default="clustered",
        help="How nodes are laid out on the pages [clustered].",
    ),
    click.option("--weight-transform", metavar="NAME", help="probability, degree or scale."),
    click.option("--cost-transform", metavar="NAME", help="The same for the costs of nodes."),
    click.option(
        "--table-cost",
        "table_costs",
        metavar="TABLE=COST",
        multiple=True,
        callback=_costs,
        help="The cost of each row of a SQLite table.",
    ),
    click.option("--skip-bad", is_flag=True, help="Leave bad rows out, and count them."),
    click.option("--dry-run", is_flag=True, help="Report on the first rows, and store nothing."),
)
_notation = options(
    click.option("--format", help="The format of EDGES, where the file does not show it."),
    click.option("--header/--no-header", default=None, help="Whether the first row is names."),
    _list("--columns", "Names for the columns of EDGES."),
    _list("--node-columns", "Names for the columns of --nodes."),
    click.option("--delimiter", help="A character, or tab or space."),
    click.option("--comment", help="The character that starts a comment; '' for none."),
    click.option("--encoding", help="Such as cp1251 or gbk."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--dates", type=click.Choice(["dmy", "mdy"]), help="Day first, or month."),
    click.option("--sheet", help="The sheet of a workbook that holds the edges."),
    click.option("--node-sheet", help="The sheet that holds the nodes."),
    click.option("--source-prefix", help="Text to put before each source."),
    click.option("--target-prefix", help="Text to put before each target."),
    click.option("--id-prefix", help="Text to put before each id of --nodes."),
)


@command("load routes.csv --nodes airports.csv --weight km", writes=True)
@click.argument("edges", nargs=-1, metavar="[EDGES]")
@click.option("--nodes", metavar="FILE", multiple=True, help="A table of nodes; may be repeated.")
@options(_parts, _handling, _notation)
def load(db: wgsdb.Database, edges: tuple[str, ...], nodes: tuple[str, ...], **flags: Any) -> Reply:
    """Add the graph in the file EDGES, or on standard input for `-`."""
    if not edges and not nodes:
        raise click.UsageError("Missing argument 'EDGES'.")
    if len(edges) > 1:
        raise click.UsageError("Load one file of edges at a time; a file of nodes goes in --nodes.")
    tables = list(map(Path, nodes)) if len(nodes) > 1 else next(iter(nodes), None)
    with progress_bar() as progress:
        report = db.load(next(iter(edges), None), tables, progress=progress, **flags)
    return Reply(report, str(report))
