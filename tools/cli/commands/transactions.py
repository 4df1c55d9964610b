"""`add`, `update` and `remove`."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command
from wgsdb.tools.cli.flags import options
from wgsdb.tools.cli.node_names import NODE_ID
from wgsdb.tools.cli.output.reply import Reply

_INTEGER = re.compile(r"[+-]?(0|[1-9][0-9]*)")
_FLOAT = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")

_what = click.argument("what", type=click.Choice(["node", "edge"]), metavar="node|edge")
_attributes = options(
    click.option("--weight", help="An edge's weight."),
    click.option("--kind", help="The node's or edge's kind."),
    click.option("--text", help="A node's searchable text."),
    click.option("--cost", help="A node's cost."),
)


@command("add edge LHR KEF 1895 airline=FI", writes=True)
@_what
@click.argument("words", nargs=-1, required=True, type=NODE_ID, metavar="ID... [NAME=VALUE]...")
@_attributes
def add(db: wgsdb.Database, what: str, words: tuple[str, ...], **flags: str) -> Reply:
    """Add a node (ID) or an edge (SOURCE TARGET [WEIGHT])."""
    if what == "node":
        attrs = _parse(db, "node.", words[1:], flags)
        with _transaction(db) as tx:
            tx.add_node(words[0], **attrs)
        return Reply(_plain(words[0]), f"added node {words[0]}")
    if len(words) < 2:
        raise click.UsageError("an edge needs a SOURCE and a TARGET")
    rest = list(words[2:])
    if rest and "=" not in rest[0]:
        rest[0] = "weight=" + rest[0]
    attrs = _parse(db, "", rest, flags)
    with _transaction(db) as tx:
        edge = tx.add_edge(words[0], words[1], **attrs)
    return Reply(edge, f"added edge {edge}")


@command("update edge 17 weight=1900", writes=True)
@_what
@click.argument("id", type=NODE_ID)
@click.argument("words", nargs=-1, metavar="[NAME=VALUE]...")
@_attributes
def update(db: wgsdb.Database, what: str, id: str, words: tuple[str, ...], **flags: str) -> Reply:
    """Set attributes of a node or an edge. NAME= removes one."""
    attrs = _parse(db, "node." if what == "node" else "", words, flags)
    if not attrs:
        raise click.UsageError("say what to change, as NAME=VALUE")
    with _transaction(db) as tx:
        (tx.update_node if what == "node" else tx.update_edge)(_plain(id), **attrs)
    return Reply(_plain(id), f"updated {what} {id}")


@command("remove node KEF", writes=True)
@_what
@click.argument("id", type=NODE_ID)
def remove(db: wgsdb.Database, what: str, id: str) -> Reply:
    """Remove an edge, or a node and its edges."""
    with _transaction(db) as tx:
        (tx.remove_node if what == "node" else tx.remove_edge)(_plain(id))
    return Reply(_plain(id), f"removed {what} {id}")


def _transaction(db: wgsdb.Database) -> AbstractContextManager[wgsdb.Transaction]:
    """The session's open transaction, or else one that commits at the end of the block."""
    begun = click.get_current_context().obj.transaction
    return db.write() if begun is None else nullcontext(begun)


def _parse(
    db: wgsdb.Database, table: str, words: Sequence[str], flags: dict[str, str]
) -> dict[str, Any]:
    """Attributes from NAME=VALUE words and flags. What spells a number is one, except in text."""
    given = dict(flags)
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise click.UsageError(f"expected NAME=VALUE, got {word!r}")
        if name in given or name in (("id",) if table else ("source", "target", "edge_id")):
            raise click.UsageError(f"{name} is given twice")
        given[name] = value
    types = db.info()["columns"] | {"node.text": "text", "node.kind": "text", "kind": "text"}
    return {name: _value(value, types.get(table + name) == "text") for name, value in given.items()}


def _value(word: str, is_text: bool) -> Any:
    if not word or is_text:
        return word or None
    if _INTEGER.fullmatch(word) and len(word) < 400:
        return int(word)
    return float(word) if _FLOAT.fullmatch(word) else word


def _plain(id: str) -> Any:
    """An id as the database gives it back."""
    is_integer = len(id) <= 20 and _INTEGER.fullmatch(id) and str(int(id)) == id
    return int(id) if is_integer and -(2**63) <= int(id) < 2**63 else id
