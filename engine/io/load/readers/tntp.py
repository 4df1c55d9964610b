"""The tables of Transportation Networks for Research: links (`_net`), flows and nodes."""

from __future__ import annotations

import re

from wgsdb.io.load.infer.headers import distinct
from wgsdb.io.load.job import Load, flag, shown
from wgsdb.io.load.readers import numbered
from wgsdb.io.load.rows import Rows
from wgsdb.io.load.source import Source
from wgsdb.io.load.table import ID, SOURCE, TARGET
from wgsdb.storage.errors import InputError


def read(source: Source, load: Load) -> None:
    header, stated, found = "", -1, 0
    names: list[str] = []
    if load.role == "edges":
        load.declare(True, source.name)
    with Rows(load, load.role, source.name, textual=True) as rows:
        for line, text in source.lines():
            text = text.strip().rstrip("; \t")
            cells = [cell for cell in text.split() if cell != ":"]
            if text.upper().startswith("<NUMBER OF LINKS>"):
                stated = numbered.whole(cells[-1])
            elif not cells or text[0] == "<" or (names and text[0] == "~"):
                continue
            elif not names and not text[0].isdecimal():
                header = text.lstrip("~ \t") or header
            else:
                names = names or _names(header, len(cells), source.where(line), load)
                found += 1
                if len(cells) == len(names):
                    rows.record(line, dict(zip(names, cells, strict=True)))
                else:
                    rows.reject(line, f"expected {len(names)} cells but found {shown(text)}")
                if rows.is_full:
                    break
    if stated >= 0:
        numbered.check_count(load, source.name, stated, found, "links")
    elif not found:
        raise InputError(f"{source.name} has no rows")


def _names(header: str, width: int, where: str, load: Load) -> list[str]:
    """Names hold spaces in older files, where tabs part them."""
    for names in (header.split(), re.split(r"\s*\t\s*", header)):
        if len(names) == width > 1:
            break
    else:
        raise InputError(f"{where}: no line above names these {width} columns of a TNTP table")
    of_nodes = names[0].lower() in ("node", "nodeid", "node_id")
    if of_nodes != (load.role == "nodes"):
        how = f"nodes; give it as {flag('nodes')}" if of_nodes else "links, not of nodes"
        raise InputError(f"{where}: this is a table of {how}")
    keys = [ID] if of_nodes else [SOURCE, TARGET]
    return distinct([*keys, *names[len(keys) :]])
