"""The runs of a question's words that are ids of nodes, or kinds of nodes. Neither is indexed text.

Cost: a few dictionary look-ups for each word, and one read of the names of the kinds.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Collection

from wgsdb.query.questions.tokens import Token
from wgsdb.query.text.variants import stem
from wgsdb.query.text.words import words_of
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.tables import tables_of

# The most words of an id or a kind.
LONGEST = 6
_CAMEL_HUMP = re.compile("(?<=[a-z])(?=[A-Z])")
Stems = tuple[str, ...]


def ids_in(
    reader: Reader, question: str, tokens: list[Token], known: Collection[str]
) -> dict[range, int]:
    """The node of each run that is an id.

    A number, or an id typed in another case, counts only if it is no `known` word of some text.
    """
    find, found = tables_of(reader).find, {}
    for start, first in enumerate(tokens):
        is_telling, is_known = False, first.word in known
        for stop, last in enumerate(tokens[start : start + LONGEST], start + 1):
            is_telling |= last.is_telling
            typed = question[first.start : last.stop]
            if not is_telling or (is_known and typed.isdigit()):
                continue
            node = find(typed)
            if node < 0 and not is_known:
                node = max(find(typed.upper()), find(typed.title()), find(typed.lower()))
            if node >= 0:
                found[range(start, stop)] = node
    return found


def kinds_in(reader: Reader, tokens: list[Token]) -> dict[range, list[int]]:
    """The codes of the kinds that each run is, in the singular or the plural."""
    kinds, found = reader.view(_kinds_by_stems), {}
    stems = tuple("person" if token.word == "people" else token.stem for token in tokens)
    longest = min(max(map(len, kinds), default=0), LONGEST)
    for start in range(len(stems)):
        for stop in range(start + 1, min(start + longest, len(stems)) + 1):
            last, codes = kinds.get(stems[start:stop], ("", []))
            word = tokens[stop - 1].word
            # "Authored" has the stem of "author", but is no noun.
            if codes and (word == last or is_plural(word) or is_plural(last)):
                found[range(start, stop)] = codes
    return found


def is_plural(word: str) -> bool:
    return word == "people" or (word.endswith("s") and not word.endswith("ss"))


def _kinds_by_stems(reader: Reader) -> dict[Stems, tuple[str, list[int]]]:
    """For each way to write a kind, its last word and the codes of such kinds."""
    names = reader.view(Column, NODE_KIND).names if NODE_KIND in reader.catalog.columns else None
    if names is None:
        return {}
    kinds: dict[Stems, tuple[str, list[int]]] = {}
    for code in range(len(names)):
        for stems, last in _ways_to_write(str(names.key(code))):
            kinds.setdefault(stems, (last, []))[1].append(code)
    return kinds


@functools.lru_cache(maxsize=4096)
def _ways_to_write(kind: str) -> set[tuple[Stems, str]]:
    """MediaType is "media type" too."""
    forms = filter(None, map(words_of, (kind, _CAMEL_HUMP.sub(" ", kind))))
    return {(tuple(map(stem, words)), words[-1]) for words in forms}
