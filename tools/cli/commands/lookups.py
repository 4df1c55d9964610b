"""`info`, `node`, `nodes` and `edges`."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.call import listing
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.flags import limited, options, params
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output.reply import Reply
from wgsdb.tools.cli.output.text import field_lines, fields_of, size

_KINDS_SHOWN = 30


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
        "node kinds": wgsdb.display.some(db.kinds("nodes"), _KINDS_SHOWN),
        "edge kinds": wgsdb.display.some(db.kinds("edges"), _KINDS_SHOWN),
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
    """The nodes, with their attributes."""
    total = None if flags else db.info()["nodes"]
    found = listing(lambda count: list(islice(db.nodes(**flags), count)), limit, "nodes", total)
    return Reply(found, reason="no nodes")


@command("edges LHR --limit 20")
@click.argument("node", type=NODE, required=False)
@_where
@limited
def edges(db: wgsdb.Database, limit: int | None = None, **flags: Any) -> Reply:
    """The edges into and out of a node, or with no node all edges."""
    edges: Iterable[wgsdb.Edge] = db.edges(**flags)
    total = None if flags else db.info()["edges"]
    if "node" in flags and limit is None:
        edges = list(edges)
        total = len(edges)
    found = listing(lambda count: list(islice(edges, count)), limit, "edges", total)
    return Reply(found, reason="no edges")
