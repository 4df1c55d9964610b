"""Printing a command's reply."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Any

import click

import wgsdb


@dataclass
class Reply:
    """`result` is what `--json` prints. People see `text`, or else the result laid out.

    `reason` says why there is no answer, should the result be None or empty.
    """

    result: Any
    text: str | None = None
    reason: str = "no answer"


def print_reply(reply: Reply, io: wgsdb.IO | None, as_json: bool) -> None:
    result = reply.result
    if as_json:
        body = {"result": _plain(result)}
        if isinstance(result, wgsdb.Ranked):
            body |= {"exact": result.exact, "stopped": result.stopped}
        click.echo(json.dumps(body | ({"io": io.to_dict()} if io else {}), default=str))
        return
    if reply.text is not None:
        click.echo(reply.text)
    elif isinstance(result, wgsdb.Ranked):
        click.echo("\n\n".join(map(str, result)) or result.reason or reply.reason)
    else:
        click.echo(reply.reason if result is None else result)
    if io is not None:
        click.echo(f"{io.pages} pages, {io.edges} edges, {', '.join(io.methods)}")


def _plain(value: Any) -> Any:
    if hasattr(value, "to_dict"):
        return _plain(value.to_dict())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | wgsdb.Ranked):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
