"""The stored words that may stand for a word that was typed: other endings, or near spellings.

The index holds words as they are written. Those with the same Snowball stem all start with
that stem, but for its last letter, so they are found among the words with that prefix.
"""

from __future__ import annotations

import threading

import Stemmer

from wgsdb.query.text.postings import Postings
from wgsdb.query.text.vocabulary import Vocabulary
from wgsdb.storage.file.pages import Reader

# How much another ending counts beside the word itself, and a spelling with one or two slips.
OTHER_ENDING = 0.8
MISSPELT = {1: 0.6, 2: 0.4}
# The least length of a word in which one slip is forgiven, and two.
ONE_SLIP, TWO_SLIPS = 4, 8
# Shorter words are abbreviations more often than they are stems.
SHORTEST_STEM = 3
# The last letters that a stem may have in place of the word's own: happy, hoping, ability.
_REWRITTEN = ("i", "e", "l", "y")


class _Stemmers(threading.local):
    """A stemmer has state, so each thread has its own."""

    def __init__(self) -> None:
        self.english = Stemmer.Stemmer("english", 0)


_STEMMERS = _Stemmers()


def stem(word: str) -> str:
    return str(_STEMMERS.english.stemWord(word))


def itself(reader: Reader, word: str) -> dict[int, float]:
    """The number of `word`, with a likeness of 1, if some node holds it."""
    number = reader.view(Vocabulary).words.find(word)
    return {number: 1.0} if number >= 0 and reader.view(Postings).count(number) else {}


def variants(reader: Reader, word: str) -> dict[int, float]:
    """The likeness of each word that may stand for `word`, by number. Some node holds each.

    Near spellings are looked for only if no node holds the word with any ending.
    """
    return (_other_endings(reader, word) | itself(reader, word)) or _respellings(reader, word)


def one_slip_away(reader: Reader, word: str) -> list[int]:
    """The numbers of `word` and of its near spellings, however short it is."""
    if not word.isalpha():
        return list(itself(reader, word))
    return [number for _, number in reader.view(Vocabulary).near(word, 1)]


def _other_endings(reader: Reader, word: str) -> dict[int, float]:
    root = stem(word)
    if len(root) < SHORTEST_STEM or not word.isalpha():
        return {}
    vocabulary, postings = reader.view(Vocabulary), reader.view(Postings)
    alike = vocabulary.starting_with(root[:-1] if root.endswith(_REWRITTEN) else root)
    roots = _STEMMERS.english.stemWords(map(vocabulary.word, alike))
    same = (number for number, other in zip(alike, roots, strict=True) if other == root)
    return dict.fromkeys(filter(postings.count, same), OTHER_ENDING)


def _respellings(reader: Reader, word: str) -> dict[int, float]:
    """Those with the fewest slips. A number or a code is never respelled."""
    if len(word) < ONE_SLIP or not word.isalpha():
        return {}
    near = reader.view(Vocabulary).near(word, 1 if len(word) < TWO_SLIPS else 2)
    held = [(slips, number) for slips, number in near if reader.view(Postings).count(number)]
    fewest = min(held, default=(0, 0))[0]
    return {number: MISSPELT[slips] for slips, number in held if slips == fewest}
