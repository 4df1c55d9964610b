"""What a keyword asks for: `word`, `a phrase`, `prefix*`, and any of them after `kind:`."""

from __future__ import annotations

from typing import NamedTuple

from wgsdb.query.keyword.words import words_of
from wgsdb.storage.catalog import NODE_KIND
from wgsdb.storage.columns import Column
from wgsdb.storage.pages import Reader


class Term(NamedTuple):
    """Consecutive `words`, the last only begun if `is_prefix`, in a node of one of `kinds`."""

    words: list[str]
    is_prefix: bool
    kinds: list[int]  # Empty for any kind.


def parse(reader: Reader, keyword: str) -> Term:
    """A colon that follows no kind's name is punctuation, as in `12:30`."""
    kinds: list[int] = []
    colon = len(keyword)
    while not kinds and (colon := keyword.rfind(":", 0, colon)) > 0:
        if words_of(keyword[colon + 1 :]):
            kinds = _kinds_named(reader, keyword[:colon].strip(' "'))
    text = keyword[colon + 1 :] if kinds else keyword
    return Term(words_of(text), text.rstrip(' "').endswith("*"), kinds)


def _kinds_named(reader: Reader, name: str) -> list[int]:
    """The kind that is spelled so, or else those that differ from it only in case."""
    names = reader.view(Column, NODE_KIND).names if NODE_KIND in reader.catalog.columns else None
    if names is None:
        return []
    if (code := names.find(name)) >= 0:
        return [code]
    name = name.casefold()
    return [code for code in range(len(names)) if str(names.key(code)).casefold() == name]
