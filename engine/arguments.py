"""Checks of the arguments that many calls share."""

from __future__ import annotations

import operator
import sys
from collections.abc import Collection, Iterable
from typing import Any

from wgsdb.storage.errors import QueryError


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise QueryError(f"{name} must be a whole number, {least} or more, got {value!r}")
    return min(operator.index(value), sys.maxsize)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise QueryError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """The end of a message that offers near spellings, or nothing if there are none."""
    import difflib

    spellings = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(str(word).casefold(), spellings)
    return f"; did you mean {' or '.join(repr(spellings[name]) for name in near)}?" if near else ""
