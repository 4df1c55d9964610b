"""Splitting a line into words much as a POSIX shell does, so that commands can be pasted.

A backslash escapes only a quote, a space or another backslash, which leaves Windows paths alone.
"""

from __future__ import annotations

import os
import re
from typing import NamedTuple

_WORD = re.compile(r"""(?:\\['"\\ ]|'[^']*'?|"(?:\\["\\]|[^"])*"?|[^\s'"])+""")
_PART = re.compile(r"""\\(['"\\ ])|'([^']*)(')?|"((?:\\["\\]|[^"])*)(")?""")


class Word(NamedTuple):
    """A word without its quotes, and its place in the line. A last quote may still be `open`."""

    text: str
    start: int
    end: int
    open: bool


def scan(line: str) -> list[Word]:
    """The words of a line, up to one that starts with `#`. The line may be unfinished."""
    words = []
    for match in _WORD.finditer(line):
        if match[0].startswith("#"):
            break
        unclosed = any(not (part[1] or part[3] or part[5]) for part in _PART.finditer(match[0]))
        words.append(Word(_PART.sub(_unquote, match[0]), *match.span(), unclosed))
    return words


def split(line: str) -> list[str]:
    """A command's words. Habits from SQL shells pass: a dot before it, a semicolon after it."""
    words = scan(line)
    if words and words[-1].open:
        raise ValueError("a quote is not closed; write a word such as O'Hare in double quotes")
    if words and line[words[-1].end - 1] == ";":
        words = scan(line[: words[-1].end - 1])
    texts = [
        os.path.expanduser(word.text) if line.startswith("~/", word.start) else word.text
        for word in words
    ]
    return [texts[0].removeprefix("."), *texts[1:]] if texts else []


def quote(text: str) -> str:
    """`text` as one word."""
    if text and not re.search(r"""[\s'"\\]|^[#~]|;$""", text):
        return text
    return '"{}"'.format(re.sub(r'(["\\])', r"\\\1", text))


def _unquote(part: re.Match[str]) -> str:
    return part[1] or part[2] or re.sub(r'\\(["\\])', r"\1", part[4] or "")
