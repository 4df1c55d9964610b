"""Naming a node by its id or, where that is unambiguous, by its text or its place."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.output import terminal

# How many nodes that hold a name are read in search of one whose whole text it is.
_READ = 2000
_LISTED = 8
# How many ids are compared with an unknown name, besides those one slip away from it.
_COMPARED = 5000
# Two whole numbers are a group of ids, so a place has a decimal point.
_PLACE = re.compile(r"(?=.*\.)-?\d+(\.\d+)?, ?-?\d+(\.\d+)?")


class NodeName(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """The type of an argument that names a node. The command gets the node's id.

    With `groups`, names joined by commas give a list. With `by_text=False` the word is only
    completed: a command that changes a node should not guess which. Where there may be many words,
    `@FILE` stands for the lines of a file, and if `flat` all the nodes come in one list.
    """

    name = "node"

    def __init__(self, groups: bool = False, by_text: bool = True, flat: bool = False) -> None:
        self.groups, self.by_text, self.flat = groups, by_text, flat

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value

    def resolve(self, db: wgsdb.Database, word: Any) -> Any:
        if isinstance(word, tuple):
            return self._resolve_all(db, [name for item in word for name in _named(db, item)])
        if not self.by_text or _exists(db, word):
            return word
        if _PLACE.fullmatch(word) and not all(_exists(db, part) for part in word.split(",")):
            return _located(db, word)
        parts = [part for part in word.split(",") if part] if self.groups else []
        # After a comma and a space, as in "Paris, France", the same name goes on.
        if parts and "," in word and (", " not in word or all(_exists(db, p) for p in parts)):
            return [part if _exists(db, part) else _by_text(db, part) for part in parts]
        return _by_text(db, word)

    def _resolve_all(self, db: wgsdb.Database, words: list[str]) -> Any:
        """Every unknown name is reported, or under `--missing skip` passed on to be left out."""
        context = click.get_current_context(silent=True)
        found, errors = [], []
        for word in words:
            try:
                found.append(self.resolve(db, word))
            except wgsdb.NotFound as error:
                errors.append(str(error))
                is_group = self.groups and "," in word and ", " not in word
                found.append(word.split(",") if is_group else word)
        if errors and (self.flat or not context or context.params.get("missing") != "skip"):
            raise wgsdb.NotFound("\n".join(errors))
        if self.flat:
            return [id for node in found for id in (node if isinstance(node, list) else [node])]
        return tuple(found)


NODE, NODE_OR_GROUP, NODE_ID = NodeName(), NodeName(groups=True), NodeName(by_text=False)
NODES = NodeName(groups=True, flat=True)


def _named(db: wgsdb.Database, word: str) -> list[str]:
    """The word itself, or for `@FILE` the lines of that file."""
    if not word.startswith("@") or _exists(db, word):
        return [word]
    with open(os.path.expanduser(word[1:]), "rb") as file:
        data = file.read()
    try:
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        lines = data.decode("utf-16" if is_wide else "utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise wgsdb.InputError(f"{word[1:]} is not text in UTF-8; save it so") from None
    if not any(map(str.strip, lines)):
        raise wgsdb.InputError(f"{word[1:]} names no node")
    return [line.strip() for line in lines if line.strip()]


def describe(node: wgsdb.Node) -> str:
    return wgsdb.display.shorten(wgsdb.display.plain([wgsdb.display.label(node)]), 100)


def holders(db: wgsdb.Database, keyword: str, limit: int) -> list[wgsdb.Node]:
    """Some of the nodes whose text holds a keyword."""
    try:
        return db.find(keyword, limit)
    except (wgsdb.NotFound, wgsdb.QueryError):
        return []


def _exists(db: wgsdb.Database, id: str) -> bool:
    try:
        db.node(id)
    except wgsdb.NotFound:
        return False
    return True


def _located(db: wgsdb.Database, word: str) -> wgsdb.Id:
    """The node nearest to LAT,LON, or where nodes have only those, to X,Y."""
    first, second = map(float, word.split(","))
    columns = {name.casefold() for name in db.info()["columns"]}
    is_planar = {"node.x", "node.y"} <= columns and not {"node.lat", "node.latitude"} & columns
    id: wgsdb.Id = db.locate(x=first, y=second) if is_planar else db.locate(lat=first, lon=second)
    terminal.note(f"{word} is nearest to {describe(db.node(id))}")
    return id


def _by_text(db: wgsdb.Database, name: str) -> wgsdb.Id:
    """The one node that holds `name`, or else the one whose whole text it is."""
    # A number is a mistyped id far more often than it is a word of some text.
    found = [] if name.lstrip("-").isdigit() else holders(db, name, _READ)
    if not found:
        near = " or ".join(map(repr, _near_spellings(db, name)))
        raise wgsdb.NotFound(f"no node {name!r:.200}" + f"; did you mean {near}?" * bool(near))
    whole = [node for node in found if str(node.text).casefold() == name.casefold()]
    best = whole if len(whole) == 1 and len(found) < _READ else found
    if len(best) == 1:
        others = wgsdb.display.counted(len(found) - 1, "other node")
        rest = f"; it also fits {others}, which `find` lists" if len(found) > 1 else ""
        terminal.note(f"{name!r} is {describe(best[0])}{rest}")
        return best[0].id
    found.sort(key=lambda node: len(str(node.text)))
    count = f"{len(found):,}" + " or more" * (len(found) == _READ)
    lines = [f"{name!r} is no id, and {count} nodes have it in their text; name one by its id:"]
    lines += [f"  {describe(node)}" for node in found[:_LISTED]]
    lines += ["  ... `find` lists them all"] * (len(found) > _LISTED)
    raise wgsdb.NotFound("\n".join(lines))


def _near_spellings(db: wgsdb.Database, name: str) -> list[str]:
    """Ids like `name`, and then words."""
    from difflib import get_close_matches

    name = name[:100]
    cases = [
        id for id in dict.fromkeys((name.upper(), name.lower(), name.title())) if _exists(db, id)
    ]
    if cases:
        return cases
    slips = [id for id in dict.fromkeys(_slips(name)) if _exists(db, id)]
    known = [*map(str, db.ids(name[:1], _COMPARED)), *slips]
    ids = {id.casefold(): id for id in known}
    near = {word: ids[word] for word in get_close_matches(name.casefold(), ids, cutoff=0.65)}
    with suppress(wgsdb.QueryError):  # A name may have no word in it.
        near |= {word: word for word in db.spellings(name) if word not in near}
    return list(near.values())[:4]


def _slips(name: str) -> Iterator[str]:
    """`name` with one letter dropped, swapped, changed or added. Each costs one look-up."""
    letters = "abcdefghijklmnopqrstuvwxyz" * (not name.isdigit())
    alphabet = "0123456789" + (letters.upper() if name.isupper() else letters)
    for cut in range(len(name) + 1):
        head, tail = name[:cut], name[cut:]
        yield from (head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:])
        yield from (head + letter + rest for letter in alphabet for rest in (tail, tail[1:]))
