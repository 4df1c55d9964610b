"""`connect`."""

from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import (
    command,
    filters,
    names,
    no_direction,
    options,
    planning,
    top_k,
    weight,
)
from wgsdb.tools.cli.node_names import NodeName
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.reply import Reply


class _Terminal(NodeName):
    """Every unknown name is reported, or with `--missing skip` passed on to be left out."""

    def resolve(self, db: wgsdb.Database, word: Any) -> Any:
        skip = click.get_current_context().params.get("missing") == "skip"
        resolved, errors = [], []
        for name in word:
            try:
                resolved.append(super().resolve(db, name))
            except wgsdb.NotFound as error:
                errors.append(str(error))
                is_group = self.groups and "," in name and ", " not in name
                resolved.append(name.split(",") if is_group else name)
        if errors and not skip:
            raise wgsdb.NotFound("\n".join(errors))
        return tuple(resolved)


_limits = options(
    click.option("--missing", metavar="error|skip", help="Skip unknown or unreachable nodes."),
    click.option("--max-memory", type=int, metavar="BYTES", help="For the search [1 GiB]."),
)


@command("connect LHR,LGW JFK NRT -k 3")
@click.argument("terminals", nargs=-1, type=_Terminal(groups=True))
@top_k
@click.option("--balance", type=float, help="The share of node costs in a tree's cost [0].")
@_limits
@click.option("--bound", is_flag=True, default=None, help="Heuristics: pay for a lower bound.")
@click.option("--taxonomy", multiple=True, callback=names, help="star: edge kinds to climb first.")
@click.option("--epsilon", type=float, help="star: ignore gains below this share of a path [0].")
@click.option("--relax-by", type=float, help="star-paper: added to paths for further trees.")
@filters
@weight
@no_direction
@planning
def connect(db: wgsdb.Database, terminals: tuple[Any, ...], **flags: Any) -> Reply:
    """The cheapest trees that join some nodes.

    Ids joined by commas are a group, of which any one will do. With no terminals, those of the
    loaded SteinLib or PACE file are joined.
    """
    if len(terminals) == 1 and isinstance(terminals[0], list):
        terminal.note("commas make one group, of which any node will do; put spaces between nodes")
    return Reply(db.connect(list(terminals) or None, **flags))
