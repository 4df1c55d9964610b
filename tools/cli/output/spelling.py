"""The engine's messages name Python's keywords, where the shell's user needs flags."""

from __future__ import annotations

import ast
import re
import shlex
from contextlib import suppress

import click

_QUOTES = "'\""
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
# What is quoted is the user's, as is a list of names. What is in brackets is Python that stands
# beside its flag.
_KEYWORD = (
    rf"(?<!\w)(?:{_QUOTED})|`[^`]*`|\([^()]*\)|\bthe \w+ are .*|(?<!\S)(?P<name>[a-z_]+)"
    rf"(?:=(?P<value>{_QUOTED}|\w*(?:\.\d+)?)(?:,(?= \w+=))?)?(?![^\s,;:])"
)


def with_flags(message: str) -> str:
    """`message` with `max_hops=2` as `--max-hops 2`, if the running command has that flag.

    Words that occur in the values that the user typed stay as they are.
    """
    context = click.get_current_context()
    by_name = {flag.name: flag for flag in context.command.params if isinstance(flag, click.Option)}
    given = str([*context.params.values()])

    def respelled(found: re.Match[str]) -> str:
        option, value = by_name.get(found["name"]), found["value"]
        if option is None or found[0] in given or (value is None and "_" not in found[0]):
            return found[0]
        if option.is_flag and value == "False":
            return next(iter(option.secondary_opts), found[0])
        if option.is_flag or not value:
            return option.opts[-1]
        with suppress(SyntaxError, ValueError):
            text = shlex.quote(ast.literal_eval(value)) if value[0] in _QUOTES else value
            return f"{option.opts[-1]} {text}"
        return found[0]

    return re.sub(_KEYWORD, respelled, message)
