"""Checks of the arguments that many calls share."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

from wgsdb.storage.errors import NotFound, QueryError, QueryWarning

Call = TypeVar("Call", bound=Callable[..., Any])
METHODS: dict[str, Collection[str]] = {}


def is_integer(value: Any) -> bool:
    """Whether a value is one integer, of Python or NumPy. True and False are not."""
    try:
        operator.index(value)
    except TypeError:
        return False
    return not isinstance(value, bool)


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if not is_integer(value) or value < least:
        raise QueryError(f"{name} must be a whole number, {least} or more, got {value!r}")
    return min(operator.index(value), sys.maxsize)


def count_limit(name: str, value: Any, least: int = 1) -> int | None:
    """A whole number, or None for no limit."""
    return None if value is None else whole_number(name, value, least)


def hop_limit(max_hops: Any) -> int | None:
    return count_limit("max_hops", max_hops, 0)


def edge_number(edge_id: Any) -> int:
    if not is_integer(edge_id):
        raise NotFound(f"no edge {edge_id!r}: an edge's id is an integer")
    return operator.index(edge_id)


def skips(missing: Any) -> bool:
    """What `missing=` comes to."""
    check_choice("missing", missing, ("error", "skip"))
    return bool(missing == "skip")


def checked_params(params: Any) -> Mapping[str, Any]:
    if params is not None and not isinstance(params, Mapping):
        raise QueryError(f"params must be a mapping of names to values, got {params!r:.80}")
    return params or {}


def fraction(name: str, value: Any) -> float:
    if not (is_number(value) and 0 <= value <= 1):
        raise QueryError(f"{name} must be a number from 0 to 1, got {value!r}")
    return float(value)


def not_negative(name: str, value: Any, finite: bool = True) -> float:
    number = math.nan
    if is_number(value) and value >= 0:
        number = math.inf if isinstance(value, int) and value >= 2**1023 else float(value)
    if not (number < math.inf or (number == math.inf and not finite)):
        raise QueryError(f"{name} must be a number, 0 or more, got {value!r}")
    return number


def switch(name: str, value: Any) -> bool:
    """True or False, for which text such as "no" must not stand in."""
    if isinstance(value, str) or getattr(value, "ndim", 0) > 0 or value not in (True, False):
        raise QueryError(f"{name} must be True or False, got {value!r:.80}")
    return bool(value)


def is_on(name: str, value: Any) -> bool:
    """The truth of any one value, for the switches that have always taken one."""
    if isinstance(value, str) and value:
        warn(f"{name} should be True or False; the text {value!r:.80} counts as True")
    return switch(name, value) if getattr(value, "size", 1) != 1 else bool(value)


def is_word(value: Any, word: str) -> bool:
    """`value == word`, of a value that is not checked yet, and so may be an array."""
    return isinstance(value, str) and value == word


def is_number(value: Any) -> bool:
    return hasattr(value, "__float__") and getattr(value, "ndim", 0) == 0


def is_many(value: object) -> bool:
    """Whether a value is a collection, rather than one id or name."""
    is_one = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_one


def one_or_many(value: Any) -> Any:
    """A collection as it is, and anything else as a list of one."""
    return value if is_many(value) else [value]


def warn(message: str) -> None:
    """Issue a `QueryWarning` at the line of the program that called wgsdb."""
    import warnings

    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "wgsdb":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, QueryWarning, stacklevel=level)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise QueryError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def offers(methods: Collection[str]) -> Callable[[Call], Call]:
    """Declare what a call's `method=` may be, for `wgsdb.methods` and so for the shell."""

    def declare(call: Call) -> Call:
        METHODS[call.__name__] = methods
        return call

    return declare


def methods(query: str) -> list[str]:
    """What `method=` may be in the call named `query`, such as `"connect"`."""
    check_choice("query", query, METHODS)
    return list(METHODS[query])


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """The end of a message that offers near spellings, or nothing if there are none."""
    import difflib

    spellings = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(str(word).casefold(), spellings)
    return f"; did you mean {' or '.join(repr(spellings[name]) for name in near)}?" if near else ""
