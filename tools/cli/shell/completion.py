"""Completing a word from the command's own definition and from the file, which is read lazily."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable, Iterator

import click
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

import wgsdb
from wgsdb.tools.cli.command import Command
from wgsdb.tools.cli.dispatch import NAMES, find_command
from wgsdb.tools.cli.node_names import NodeName, holders
from wgsdb.tools.cli.session import Session
from wgsdb.tools.cli.shell.quoting import quote, scan

LIMIT = 50
# A word, and what it means.
Offer = tuple[str, str]
_OPEN = ("--where", "--through", "--weight")
_FILES = ("edges", "path", "file")


class Completions(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.current_line_before_cursor
        words = scan(line)
        last = words.pop() if words and words[-1].end == len(line) else None
        typed, start = (last.text, last.start) if last else ("", len(line))
        try:
            offers = dict(self._offers([word.text for word in words], typed))
        except wgsdb.Error:  # There is no file yet.
            return
        printable = wgsdb.display.printable
        gap = " " * (len(offers) == 1 and (not words or typed.startswith("-")))
        for word, meaning in offers.items():
            shown, written = printable(word), quote(word) + gap
            if words and words[-1].text in _OPEN and last and last.open:
                written = written.removesuffix('"')  # The expression may go on.
            yield Completion(written, start - len(line), shown, printable(meaning)[:60])

    def _offers(self, before: list[str], typed: str) -> Iterable[Offer]:
        if before in ([], ["help"]):
            names = [name for name in sorted(NAMES) if name.startswith(typed)]
            return [(name, find_command(name).get_short_help_str(60)) for name in names]
        if before[0] not in NAMES:
            return []
        command = find_command(before[0])
        *earlier, (role, option, _) = command.classify([*before[1:], typed])
        if role == "flag" or (role == "argument" and typed == "-"):
            flags = command.flags().items()
            return [(name, flag.help or "") for name, flag in flags if name.startswith(typed)]
        param = option or _argument(command, sum(word[0] == "argument" for word in earlier))
        return [] if param is None else self._values(command, param, typed)

    def _values(self, command: Command, param: click.Parameter, typed: str) -> Iterable[Offer]:
        if isinstance(param.type, click.Choice):
            return _starting(typed, map(str, param.type.choices))
        if "|" in (param.metavar or ""):
            return _starting(typed, str(param.metavar).strip("[]").split("|"))
        if param.name == "method":
            return _starting(typed, command.methods())
        if param.metavar == "FILE" or isinstance(param.type, click.Path) or param.name in _FILES:
            paths = sorted(glob.glob(glob.escape(os.path.expanduser(typed)) + "*"))
            return [(path + os.sep * os.path.isdir(path), "") for path in paths]
        db = self._session.database()
        if isinstance(param.type, NodeName):
            head, tail = _last_part(typed, ",") if param.type.groups else ("", typed)
            return [(head + id, text) for id, text in _nodes(db, tail)]
        if param.name in ("keyword", "keywords"):
            head, tail = _last_part(typed, " :")
            keywords = [head + word for word in db.words(tail, LIMIT)]
            return [(keyword, "") for keyword in keywords if not head or holders(db, keyword, 1)]
        if param.metavar in ("CONDITION", "EXPRESSION") or (
            param.name == "weight" and command.name != "load"
        ):
            return _in_expression(
                db, param.name == "through" or command.name in ("nodes", "locate"), typed
            )
        if param.name == "twig":
            head, tail = _last_part(typed, "/[")
            return [(head + kind, "") for kind, _ in _starting(tail, db.kinds())]
        head, tail = _last_part(typed, ",")
        return [(head + word, meaning) for word, meaning in _names(db, command, param, tail)]


def _names(db: wgsdb.Database, command: Command, param: click.Parameter, typed: str) -> list[Offer]:
    """Columns or kinds. The columns that `load` names are its input's, not the database's."""
    if command.name == "load":
        return []
    if "COLUMN" in (param.metavar or "") or param.name == "interval":
        columns = db.info()["columns"]
        return [(name, columns[name]) for name, _ in _starting(typed, columns)]
    if param.name in ("kinds", "taxonomy", "kind"):
        return _starting(typed, db.kinds("nodes" if param.name == "kind" else "edges"))
    return []


def _in_expression(db: wgsdb.Database, of_nodes: bool, typed: str) -> list[Offer]:
    """The names that may go on from the last word of an expression."""
    columns = db.info()["columns"]
    nodes = {n.removeprefix("node."): type for n, type in columns.items() if n.startswith("node.")}
    nodes |= {"id": "", "degree": "int"}
    head, tail = _last_part(typed, " ()[],+-*/<>=!")
    end, dot, rest = tail.partition(".")
    if not of_nodes and dot and end in ("source", "target"):
        head, tail, names = f"{head}{end}.", rest, nodes
    elif of_nodes:
        names = nodes
    else:
        names = {name: type for name, type in columns.items() if not name.startswith("node.")}
        if typed:
            names |= {"source.": "", "target.": "", "id": "int"}
    return [
        (head + (name if name.rstrip(".").isidentifier() else f"`{name}`"), names[name])
        for name, _ in _starting(tail.lstrip("`"), names)
    ]


def _nodes(db: wgsdb.Database, typed: str) -> list[Offer]:
    """The ids that start so, or else the nodes with a word that does."""
    nodes = [db.node(id) for id in db.ids(typed, LIMIT)] or holders(db, f"{typed}*", LIMIT)
    return sorted((str(node.id), wgsdb.display.name_and_text(node)[1]) for node in nodes)


def _argument(command: Command, position: int) -> click.Parameter | None:
    for param in command.params:
        if isinstance(param, click.Argument):
            if param.nargs < 0 or position < param.nargs:
                return param
            position -= param.nargs
    return None


def _starting(typed: str, words: Iterable[str]) -> list[Offer]:
    return [(word, "") for word in words if word.casefold().startswith(typed.casefold())]


def _last_part(typed: str, separators: str) -> tuple[str, str]:
    tail = re.split(f"[{re.escape(separators)}]", typed)[-1]
    return typed[: len(typed) - len(tail)], tail
