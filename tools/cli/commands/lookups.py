"""`info`, `node`, `nodes`, `edges` and `help`."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command, listing, plain_command
from wgsdb.tools.cli.commands import COMMANDS, SESSION_COMMANDS
from wgsdb.tools.cli.dispatch import context_for, find_command
from wgsdb.tools.cli.flags import limited, options, params
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.reply import Reply
from wgsdb.tools.cli.output.terminal import Line
from wgsdb.tools.cli.output.text import field_lines, fields_of, size
from wgsdb.tools.cli.session import Session

_KINDS_SHOWN = 30
# The order of `help`. A command that is not here is listed under "Other".
_TOPICS = {
    "Look": "info node nodes edges find score neighbors degree neighborhood subgraph locate",
    "Paths": "distance distances matrix path paths nearest pareto skyline",
    "Reach": "reach bottleneck component components arrivals journey",
    "Connect": "connect prize-tree search tradeoffs match ask pagerank",
    "Change": "load add update remove index derive set-column",
    "Keep": "check vacuum upgrade backup export summarize",
    "Measure": "generate experiment view",
    "In a session": " ".join(["help", *SESSION_COMMANDS[:-1]]),
}


@command("info")
def info(db: wgsdb.Database) -> Reply:
    """Counts, columns, kinds and indexes."""
    facts = db.info()
    return Reply(facts, field_lines(_summary(db, facts)))


def _summary(db: wgsdb.Database, facts: dict[str, Any]) -> dict[str, str]:
    columns = [f"{name} ({type})" for name, type in facts["columns"].items()]
    indexes = [f"{index['name']} on {index['on']} ({_state(index)})" for index in facts["indexes"]]
    fields = {
        "nodes": f"{facts['nodes']:,}",
        "edges": f"{facts['edges']:,}, {'directed' if facts['directed'] else 'undirected'}",
        "node kinds": _some(db.kinds("nodes")),
        "edge kinds": _some(db.kinds("edges")),
        "node columns": ", ".join(name for name in columns if name.startswith("node.")),
        "edge columns": ", ".join(name for name in columns if not name.startswith("node.")),
        "indexes": ", ".join(indexes) or "none",
        "file": f"{size(facts['bytes'])}, format {facts['format']}",
    }
    return {name: text for name, text in fields.items() if text}


def _state(index: dict[str, Any]) -> str:
    if index["stale"]:
        return f"{size(index['bytes'])}, stale: {index['reason']}"
    pending = f", {index['pending']:,} pending" if index["pending"] else ""
    return size(index["bytes"]) + pending


def _some(kinds: list[str]) -> str:
    rest = len(kinds) - _KINDS_SHOWN
    return ", ".join(kinds[:_KINDS_SHOWN]) + f" and {rest:,} more" * (rest > 0)


@command("node LHR")
@click.argument("node", type=NODE)
def node(db: wgsdb.Database, node: str) -> Reply:
    """A node and its attributes."""
    found = db.node(node)
    fields = {name: v for name, v in fields_of(found).items() if v not in (None, "")}
    return Reply(found, field_lines(fields))


_where = options(
    click.option("--where", metavar="CONDITION", help="Only those for which this holds."), params
)


@command("nodes --where \"country == 'Iceland'\"")
@_where
@limited
def nodes(db: wgsdb.Database, limit: int | None = None, **flags: Any) -> Reply:
    """The nodes, with their attributes.

    People are shown the first 100; --json and --csv print them all.
    """
    found = listing(lambda count: list(islice(db.nodes(**flags), count)), limit, "nodes")
    return Reply(found, reason="no nodes")


@command("edges LHR --limit 20")
@click.argument("node", type=NODE, required=False)
@_where
@limited
def edges(db: wgsdb.Database, limit: int | None = None, **flags: Any) -> Reply:
    """The edges into and out of a node, or with no node all edges.

    People are shown the first 100; --json and --csv print them all.
    """
    found = listing(lambda count: list(islice(db.edges(**flags), count)), limit, "edges")
    return Reply(found, reason="no edges")


@plain_command("help connect")
@click.argument("command", required=False)
def help(session: Session, command: str | None) -> None:
    """List the commands, or explain one."""
    if command is None:
        terminal.show(_overview())
    else:
        found = find_command(command)
        terminal.show(terminal.lines_of(found.get_help(context_for(found))))


def topics() -> dict[str, list[str]]:
    """Every command's name, by topic."""
    known = {*COMMANDS, *SESSION_COMMANDS}
    listed = {topic: [n for n in names.split() if n in known] for topic, names in _TOPICS.items()}
    listed["Other"] = [name for name in COMMANDS if not any(name in n for n in listed.values())]
    return {topic: names for topic, names in listed.items() if names}


def _overview() -> Iterable[Line]:
    for topic, names in topics().items():
        yield [("heading", topic)]
        yield from _entries(names)
    yield from [[], [("", "`help COMMAND` explains one, with its flags.")]]


def _entries(names: list[str]) -> Iterator[Line]:
    for name in names:
        found = find_command(name)
        yield [("id", f"  {name:14}"), ("text", found.get_short_help_str(100))]
        if found.example != name:
            yield [("", " " * 18), ("value", found.example)]
