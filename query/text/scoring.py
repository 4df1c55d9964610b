"""Scoring nodes against a text that was typed: its words, their variants, and BM25."""

from wgsdb.query.text.bm25 import best_fits
from wgsdb.query.text.stop_words import STOP_WORDS
from wgsdb.query.text.variants import itself, variants
from wgsdb.query.text.words import words_of
from wgsdb.storage.file.pages import Reader

# Names and titles seldom hold "how" or "is", so their rarity alone would make them count most.
STOP_WORD_IMPORTANCE = 0.1


def score_nodes(reader: Reader, text: str, k: int | None) -> dict[int, float]:
    """The `k` best scores by node. Stop words find nodes only in a text that has no other words."""
    words = [
        (STOP_WORD_IMPORTANCE, itself(reader, word))
        if word in STOP_WORDS
        else (1.0, variants(reader, word))
        for word in dict.fromkeys(words_of(text))
    ]
    return best_fits(reader, words, k) if words else {}
