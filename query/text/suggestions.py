"""Words to offer: those that start alike, and near spellings of a keyword that nothing holds."""

from __future__ import annotations

import heapq

from wgsdb.query.text.postings import Postings, nodes_with
from wgsdb.query.text.terms import parse
from wgsdb.query.text.vocabulary import Vocabulary
from wgsdb.query.text.words import words_of
from wgsdb.storage.file.pages import Reader

SUGGESTIONS = 3


def completions(reader: Reader, prefix: str, limit: int | None) -> list[str]:
    """The words that start with `prefix`, commonest first."""
    vocabulary, postings = reader.view(Vocabulary), reader.view(Postings)
    numbers = vocabulary.starting_with(" ".join(words_of(prefix)))
    counted = [(-count, number) for number in numbers if (count := postings.count(number))]
    commonest = heapq.nsmallest(len(counted) if limit is None else limit, counted)
    return [vocabulary.word(number) for _, number in commonest]


def near_spellings(reader: Reader, keyword: str) -> list[str]:
    """Keywords that some node holds and that differ from `keyword` by a slip, likeliest first."""
    term = parse(reader, keyword)
    phrases: list[list[str]] = [[]]
    for position, word in enumerate(term.words):
        if term.is_prefix and position and position == len(term.words) - 1:
            options = [word + "*"]
        else:
            options = _near_words(reader, word)
        longer = ([*phrase, option] for phrase in phrases for option in options)
        phrases = []
        for phrase in longer:
            if len(nodes_with(reader, term.head + " ".join(phrase))):
                phrases.append(phrase)
                if len(phrases) == 2 * SUGGESTIONS:
                    break
        if not phrases:
            break
    found = [term.head + " ".join(phrase) for phrase in phrases if phrase]
    return found[:SUGGESTIONS]


def _near_words(reader: Reader, word: str) -> list[str]:
    """The word itself first, then by the number of slips, then commonest first."""
    vocabulary, postings = reader.view(Vocabulary), reader.view(Postings)
    near = vocabulary.near(word, 0 if len(word) < 2 else 1 if len(word) < 5 else 2)
    near.sort(key=lambda found: (found[0], -postings.count(found[1])))
    return [vocabulary.word(number) for _, number in near]
