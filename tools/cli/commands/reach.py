"""`reach`, `bottleneck`, `component` and `components`."""

from datetime import datetime
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.commands.paths import no_path
from wgsdb.tools.cli.flags import direction, filters, max_hops, options, planning, top_k, weight
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output.reply import Reply

# People see this many of a component's nodes in a list of components. JSON has them all.
SHOWN = 10
counted = wgsdb.display.counted

between = options(
    click.argument("source", type=NODE),
    click.argument("target", type=NODE),
    filters,
    weight,
    direction,
    planning,
)
within = options(
    filters,
    weight,
    click.option(
        "--directed/--undirected",
        default=None,
        help="Ask for a way there and back, or ignore direction [undirected].",
    ),
    planning,
)


@command("reach LHR SYD --high 3000", draws=True)
@between
@max_hops
@click.option("--path", "show_path", is_flag=True, help="Show a path, if there is one.")
def reach(db: wgsdb.Database, source: str, target: str, show_path: bool, **flags: Any) -> Reply:
    """Whether a path keeps within a range."""
    found = db.reachable(source, target, **flags)
    if not show_path:
        return Reply(found, "yes" if found else "no")
    flags.pop("method", None)
    path = _some_path(db, source, target, flags) if found else None
    return Reply(path, reason=no_path(source, target, flags))


@command("bottleneck LHR SYD")
@between
@click.option("--widest", is_flag=True, help="Find the largest --low instead.")
def bottleneck(db: wgsdb.Database, source: str, target: str, **flags: Any) -> Reply:
    """The smallest --high that connects two nodes."""
    value = db.bottleneck(source, target, **flags)
    result = value.isoformat() if isinstance(value, datetime) else value
    return Reply(result, reason=f"no bound connects {source} to {target}")


@command("component LHR --high 300")
@click.argument("node", type=NODE)
@within
def component(db: wgsdb.Database, node: str, **flags: Any) -> Reply:
    """The nodes that are connected to a node."""
    members = _in_order(db.component(node, **flags))
    return Reply(members, _describe(members, len(members)))


@command("components --high 1000 -k 5", draws=False)
@within
@top_k
def components(db: wgsdb.Database, k: int | None = None, **flags: Any) -> Reply:
    """The connected components, largest first."""
    if k is not None and k < 1:
        raise wgsdb.QueryError(f"k must be a whole number, 1 or more, got {k}")
    found = db.components(**flags)
    listed = [_in_order(members) for members in found[:k]]
    lines = [counted(len(found), "component"), *(_describe(members, SHOWN) for members in listed)]
    return Reply(listed, "\n".join(lines))


def _some_path(db: wgsdb.Database, source: str, target: str, flags: Any) -> wgsdb.Path | None:
    """A cheapest path; or, where the weights cannot be added up, one of the fewest edges."""
    try:
        path = db.path(source, target, **flags)
    except wgsdb.QueryError:
        path = None
    return path or db.witness(source, target, **flags)


def _in_order(ids: set[wgsdb.Id]) -> list[wgsdb.Id]:
    return sorted(ids, key=lambda id: (isinstance(id, str), id))


def _describe(members: list[wgsdb.Id], most: int) -> str:
    names = [*map(str, members[:most]), *["..."] * (len(members) > most)]
    return f"{counted(len(members), 'node')}: {', '.join(names)}".removesuffix(": ")
