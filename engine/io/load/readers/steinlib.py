"""SteinLib's STP files and those of the PACE 2018 challenge. Their terminals are kept."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wgsdb.io.load.infer.arrays import from_numpy
from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.rows import BATCH_ROWS, Rows
from wgsdb.io.load.source import Source
from wgsdb.io.load.table import ID, Table
from wgsdb.storage.errors import InputError
from wgsdb.storage.graph.tables import MAX_NODES

# For each keyword that states a count, the keywords of the lines that it counts.
_COUNTED = {"edges": ("e",), "arcs": ("a",), "terminals": ("t", "tp")}


def read(source: Source, load: Load) -> None:
    stated: dict[str, int] = {}
    found = dict.fromkeys(("e", "a", "t", "tp"), 0)
    terminals: dict[int, None] = {}
    with Rows(load, "edges", source.name, textual=True) as edges:
        for line, keyword, values in _statements(source):
            if keyword in ("nodes", *_COUNTED):
                stated[keyword] = _count(values, source.where(line))
                if keyword == "nodes":
                    _add_nodes(load, source, stated[keyword])
            elif keyword in found:
                found[keyword] += 1
                is_edge = keyword in ("e", "a")
                ids = [_whole(value) for value in values[: 1 + is_edge]]
                if len(values) < 1 + is_edge or len(values) > 2 + is_edge:
                    edges.reject(line, f"cannot read {shown(' '.join([keyword.upper(), *values]))}")
                elif not 0 < min(ids) <= max(ids) <= stated.get("nodes", 0):
                    known = f"nodes are numbered 1 to {stated.get('nodes', 0)}"
                    edges.reject(line, f"{known}, but found {shown(' '.join(values[:2]))}")
                elif is_edge:
                    load.declare(keyword == "a", source.name)
                    edges.edge(line, ids[0], ids[1], {"weight": values[2]} if values[2:] else None)
                else:
                    terminals[ids[0]] = None
            elif keyword not in ("root", "rootp", "obstacles"):
                edges.reject(line, f"unknown keyword {shown(keyword)}")
    if "nodes" not in stated:
        raise InputError(f"{source.name} is not a SteinLib file: it has no SECTION Graph")
    for keyword, kinds in _COUNTED.items():
        count = sum(found[kind] for kind in kinds)
        if stated.get(keyword, count) != count and not load.report.skipped:
            raise InputError(f"{source.name} states {stated[keyword]} {keyword} but has {count}")
    load.terminals = list(terminals) or None


def _statements(source: Source) -> Iterator[tuple[int, str, list[str]]]:
    """The line, keyword and values of each statement about the graph or the terminals."""
    section = None
    for line, text in source.lines():
        keyword, *values = text.partition("#")[0].lower().split() or [""]
        if keyword == "section":
            section = " ".join(values)
        elif keyword == "end":
            section = None
        elif keyword and section in ("graph", "terminals"):
            yield line, keyword, values
    if section is not None:
        raise InputError(f"{source.name} is cut short: SECTION {section.title()} has no END")


def _whole(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 20 else -1


def _count(values: list[str], where: str) -> int:
    if len(values) != 1 or not 0 <= _whole(values[0]) <= MAX_NODES:
        raise InputError(f"{where}: {shown(' '.join(values))} is not a count")
    return int(values[0])


def _add_nodes(load: Load, source: Source, count: int) -> None:
    with Table(load, "nodes", source.name, "node", keyed=True) as nodes:
        for start in range(1, count + 1, BATCH_ROWS):
            ids = np.arange(start, min(start + BATCH_ROWS, count + 1))
            nodes.add({ID: from_numpy(ids)}, ids)
