"""Folding text outside ASCII, so that it can be split into words byte by byte.

Case, accents and compatibility forms go; what is no part of a word becomes a space; and a
character of a script that is written without spaces becomes a word of its own, so that any
run of them is found as a phrase.

Invariant: this is part of the file format. A change needs a new `array_names.VERSION`.
"""

import re
import unicodedata

# Accents, the optional points of Hebrew and Arabic, and variation selectors. Other marks,
# such as the vowels of Indic scripts, tell words apart and stay.
_ACCENTS = re.compile(
    "[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff"
    "\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f\U000e0100-\U000e01ef]"
)
# Letters that Unicode does not decompose, and apostrophes that it counts as letters.
_PLAIN = str.maketrans(
    dict(zip("øłđðħŧıʻʼʹ", "olddhti   ", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
)
_PICTOGRAPHS = "\u2600-\u27bf\U0001f000-\U0001faff"
_PICTOGRAPH = re.compile(f"[{_PICTOGRAPHS}]")
# Thai, Lao, Myanmar, Khmer, kana, Han and Hangul.
_UNSPACED = re.compile(
    "([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u31f0-\u31ff"
    f"\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff{_PICTOGRAPHS}])"
)


_PIECE = re.compile("[A-Za-z0-9+#]+|\x80")


class _Folds(dict[int, str]):
    """What each character becomes, worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        self[code] = folded = _fold_character(chr(code))
        return folded


_FOLDS = _Folds()


def fold(text: str) -> str:
    """`text` such that every character outside ASCII belongs to a word."""
    folded = text.translate(_FOLDS)
    if folded.isascii():
        return folded
    return " ".join(_UNSPACED.split(unicodedata.normalize("NFC", folded)))


def _fold_character(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf":  # Soft hyphens and joiners lie inside words.
        return " " if character == "\u200b" else ""
    if character in "+#＋＃♯":
        return "+" if character in "+＋" else "#"
    if not _is_wordlike(character):
        return " "
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    plain = _ACCENTS.sub("", plain).translate(_PLAIN)
    return "".join(part if _is_wordlike(part) else " " for part in plain)


def _is_wordlike(character: str) -> bool:
    # A character that is newer than this Python's tables is most likely a letter.
    category = unicodedata.category(character)
    return category[0] in "LNM" or category in ("Cn", "Co") or bool(_PICTOGRAPH.match(character))


def word_spans(text: str) -> list[tuple[int, int]]:
    """Where the pieces of `text` lie that no word crosses. Nearly always a piece is one word."""
    if not text.isascii():
        text = "".join(map(_stand_in, text))
    return [piece.span() for piece in _PIECE.finditer(text)]


def _stand_in(character: str) -> str:
    """A space, a letter, or the mark of a character that is a word of its own."""
    folded = _FOLDS[ord(character)]
    return "\x80" if _UNSPACED.match(character) else " " if folded.isspace() else "a"
