"""Naming a node by its id or, where that is unambiguous, by its text or its place."""

from __future__ import annotations

import codecs
import math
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
# How many ids are compared with an unknown name, if none is one slip away from it.
_COMPARED = 5000
# Two whole numbers are a group of ids, so a place has a decimal point.
_PLACE = re.compile(r"(?=.*\.)-?\d+(\.\d+)?, ?-?\d+(\.\d+)?")
# A place seems to be written backwards if that would bring it this many times nearer to its node.
_SWAPPED = 10


class NodeName(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """The type of an argument that names a node. The command gets the node's id.

    With `groups`, names joined by commas give a list. With `by_text=False` the word is only
    completed: a command that changes a node should not guess which. Where there may be many words,
    `@FILE` stands for the lines of a file, and if `flat` all the nodes come in one list. Unknown
    names are all reported at once, or if `skippable` left to `--missing skip`.
    """

    name = "node"

    def __init__(
        self,
        groups: bool = False,
        by_text: bool = True,
        flat: bool = False,
        skippable: bool = False,
    ) -> None:
        self.groups, self.by_text, self.flat, self.skippable = groups, by_text, flat, skippable

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value

    def resolve(self, db: wgsdb.Database, given: str | tuple[str, ...]) -> Any:
        """The id or group of ids for one word, or for each of many."""
        if not self.by_text:
            return given
        words = [given] if isinstance(given, str) else [n for w in given for n in _named(db, w)]
        errors: list[str] = []
        found = [self._one(db, word, errors) for word in words]
        skips = self.skippable and click.get_current_context().params["missing"] == "skip"
        if errors and not skips:
            raise wgsdb.NotFound("\n".join(errors))
        if self.flat:
            return [id for node in found for id in (node if isinstance(node, list) else [node])]
        return found[0] if isinstance(given, str) else tuple(found)

    def _one(self, db: wgsdb.Database, word: str, errors: list[str]) -> Any:
        """An unknown name comes back as it is, and what is wrong with it joins `errors`."""
        if _exists(db, word):
            return word
        parts = [part for part in word.split(",") if part]
        are_ids = "," in word and all(_exists(db, part) for part in parts)
        try:
            if _PLACE.fullmatch(word) and not are_ids:
                return _located(db, word)
            # After a comma and a space, as in "Paris, France", the same name goes on.
            if self.groups and parts and "," in word and (", " not in word or are_ids):
                return [self._one(db, part, errors) for part in parts]
            return _by_text(db, word)
        except wgsdb.NotFound as error:
            errors.append(str(error))
            return word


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
    numeric = (name for name, type in db.info()["columns"].items() if type in ("int", "float"))
    columns = [name.removeprefix("node.") for name in numeric if name.startswith("node.")]
    on_earth, planar = (wgsdb.display.coordinate_names(columns, flat) for flat in (False, True))
    is_planar = planar and not on_earth
    id: wgsdb.Id = db.locate(x=first, y=second) if is_planar else db.locate(lat=first, lon=second)
    place = f"x {first}, y {second}" if is_planar else word
    node = db.node(id)
    terminal.note(f"{place} is nearest to {describe(node)}")
    names = on_earth[::-1] if on_earth else planar or ()
    at = [node.attrs[name] for name in names]
    if _SWAPPED * math.dist(at, (second, first)) < math.dist(at, (first, second)):
        terminal.note(f"that is far off; a place is {','.join(names)}, in that order")
    return id


def _by_text(db: wgsdb.Database, name: str) -> wgsdb.Id:
    """The one node that holds `name`, or else the one whose whole text it is."""
    # A number is a mistyped id far more often than it is a word of some text.
    found = [] if name.lstrip("-").isdigit() else holders(db, name, _READ)
    if not found:
        hint = wgsdb.display.did_you_mean(name[:100], _spellings(db, name[:100]))
        raise wgsdb.NotFound(f"no node {name!r:.200}{hint}")
    whole = [node for node in found if str(node.text).casefold() == name.casefold()]
    best = whole if len(whole) == 1 and len(found) < _READ else found
    if len(best) == 1:
        others = wgsdb.display.counted(len(found) - 1, "other node")
        rest = f"; it also fits {others}, which `find` lists" if len(found) > 1 else ""
        terminal.note(f"{name!r} is {describe(best[0])}{rest}")
        return best[0].id
    found.sort(key=lambda node: len(str(node.text)))
    count = f"{_READ:,} or more" if len(found) == _READ else f"{len(found):,}"
    lines = [f"{name!r} is no id, and {count} nodes have it in their text; name one by its id:"]
    lines += [f"  {describe(node)}" for node in found[:_LISTED]]
    if len(found) > _LISTED:
        lines.append("  ... `find` lists them all")
    raise wgsdb.NotFound("\n".join(lines))


def _spellings(db: wgsdb.Database, name: str) -> list[str]:
    """The words and ids that `name` may be a misspelling of."""
    cases = [id for id in (name.upper(), name.lower(), name.title()) if _exists(db, id)]
    if cases:
        return cases
    near = [id for id in dict.fromkeys(_slips(name)) if _exists(db, id)]
    # Of many short codes, those of the best connected nodes are the likeliest.
    near = sorted(near, key=db.degree, reverse=True)[:3]
    with suppress(wgsdb.QueryError):  # A name may have no word in it.
        near = db.spellings(name) + near
    return near or list(map(str, db.ids(name[:1], _COMPARED)))


def _slips(name: str) -> Iterator[str]:
    """`name` with one letter dropped, swapped, changed or added. Each costs one look-up."""
    letters = "" if name.isdigit() else "abcdefghijklmnopqrstuvwxyz"
    alphabet = "0123456789" + (letters.upper() if name.isupper() else letters)
    for cut in range(len(name) + 1):
        head, tail = name[:cut], name[cut:]
        yield from (head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:])
        yield from (head + letter + rest for letter in alphabet for rest in (tail, tail[1:]))
