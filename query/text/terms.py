"""What a keyword asks for: `word`, `a phrase`, `prefix*`, and any of them after `kind:`."""

from __future__ import annotations

import re
from typing import NamedTuple

from wgsdb.query.text.words import words_of
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column

_QUOTE = '"“”„'
_KEYWORD = re.compile(rf"(?:[^\s{_QUOTE}]|[{_QUOTE}][^{_QUOTE}]*[{_QUOTE}]?)+")


class Term(NamedTuple):
    """Consecutive `words`, the last only begun if `is_prefix`, in a node of one of `kinds`."""

    words: list[str]
    is_prefix: bool
    kinds: list[int]  # Empty for any kind.
    head: str  # The kind as it was typed, with its colon.


def split_query(query: str) -> list[str]:
    """The keywords of a line, without their quotes. Stray punctuation is no keyword."""
    pieces = (re.sub(f"[{_QUOTE}]", "", piece).strip() for piece in _KEYWORD.findall(query))
    return [piece for piece in pieces if words_of(piece)]


def parse(reader: Reader, keyword: str) -> Term:
    """A colon that follows no kind's name is punctuation, as in `12:30`."""
    kinds: list[int] = []
    colon = len(keyword)
    while not kinds and (colon := keyword.rfind(":", 0, colon)) > 0:
        if words_of(keyword[colon + 1 :]):
            kinds = _kinds_named(reader, keyword[:colon].strip(' "'))
    head = keyword[: colon + 1] if kinds else ""
    text = keyword[len(head) :]
    return Term(words_of(text), text.rstrip(' "').endswith("*"), kinds, head)


def _kinds_named(reader: Reader, name: str) -> list[int]:
    """The kind that is spelled so, or else those that differ from it only in case."""
    names = reader.view(Column, NODE_KIND).names if NODE_KIND in reader.catalog.columns else None
    if names is None:
        return []
    if (code := names.find(name)) >= 0:
        return [code]
    name = name.casefold()
    return [code for code in range(len(names)) if str(names.key(code)).casefold() == name]
