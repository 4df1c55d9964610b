"""Tables and edge lists in text: CSV, TSV, SNAP, KONECT and the like.

A second thread unpacks and splits the next blocks while this one stores the last.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.formats import parsing
from wgsdb.formats.arrays import bitmap, only
from wgsdb.formats.headers import distinct
from wgsdb.formats.layout import Layout, find_layout
from wgsdb.formats.load import Load, flag, shown
from wgsdb.formats.source import MAX_LINE_BYTES, Source, too_long
from wgsdb.formats.split import Mark, Split
from wgsdb.formats.table import Table
from wgsdb.storage.bulk.builder import MAX_COLUMNS
from wgsdb.storage.errors import InputError

T = TypeVar("T")
SAMPLE_BYTES = 1 << 16
# How SNAP and KONECT state direction.
_DIRECTION = re.compile(rb"(?im)^#\s*(un)?directed graph|\A%\s*(sym|asym|bip)\b")
# Layouts that their suffix names.
_COLUMNS = {".cedge": ["id", "source", "target", "length"], ".cnode": ["id", "x", "y"]}


class Batch(NamedTuple):
    columns: dict[str, pa.Array]
    lines: NDArray[np.int64]
    # The line and the fault of each row that does not fit the table.
    misfits: list[tuple[int, str]]


def read(source: Source, load: Load) -> None:
    read_text(source, load, load.options.delimiter)


def read_text(source: Source, load: Load, delimiter: str | None, unit: str = "line") -> None:
    comment = load.options.comment
    if comment and (len(comment) > 1 or not comment.isascii()):
        raise InputError(f"comment must be one ASCII character, not {comment!r}")
    start, blocks = _start(source.blocks())
    if stated := _DIRECTION.search(start):
        directed = stated[2] == b"asym" if stated[2] else not stated[1]
        load.declare(directed, source.name)
        if stated[2] == b"bip" and not (load.options.source_prefix or load.options.target_prefix):
            raise InputError(
                f"{source.name} is bipartite and numbers both sides from 1; keep them apart with "
                f"{flag('source_prefix')} or {flag('target_prefix')}"
            )
    layout = find_layout(start, load, source.name, delimiter) if start else None
    if layout is None:
        load.note(f"{source.name} has no rows")
        return
    names = _names(layout, source, load, start, konect=bool(stated and stated[2]))
    semicolons = layout.delimiter == ";"
    with (
        Table(load, load.role, source.name, unit, textual=True, semicolons=semicolons) as table,
        closing(_ahead(_batches(source, blocks, layout, names, load))) as batches,
    ):
        for columns, lines, misfits in batches:
            done = 0
            for line, fault in misfits:  # In the order of the file, so that the first is told.
                if not load.options.skip_bad:
                    done = int(np.searchsorted(lines, line))
                    table.add({n: a.slice(0, done) for n, a in columns.items()}, lines[:done])
                if not table.is_full:
                    load.reject(table.where(line), fault)
            table.add(columns, lines)
            source.show_progress()
            if table.is_full:
                break


def _start(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Whole lines from the start that hold some rows, and all the blocks still."""
    seen, text = [], b""
    for block in blocks:
        seen.append(block)
        text += block
        row = re.search(rb"(?:\A|(?<=[\r\n]))[ \t]*[^#%\s]", text)
        enough = re.compile(rb"[\r\n]").search(text, row.start() + SAMPLE_BYTES) if row else None
        if enough or len(text) > MAX_LINE_BYTES:
            text = text[: enough.end() if enough else None]
            break
    return text, itertools.chain(seen, blocks)


def _names(layout: Layout, source: Source, load: Load, start: bytes, konect: bool) -> list[str]:
    """A distinct name for each column."""
    keyword = "columns" if load.role == "edges" else "node_columns"
    given, names = getattr(load.options, keyword), layout.names
    if len(names) > MAX_COLUMNS:
        raise InputError(f"{source.name} has {len(names):,} columns; the limit is {MAX_COLUMNS:,}")
    if given is not None:
        given = given.split(",") if isinstance(given, str) else list(given)
        if len(given) > len(names):
            raise InputError(f"{source.name} has {len(names)} columns, but {len(given)} are named")
        return distinct([*given, *names[len(given) :]])
    if layout.has_header:
        return distinct(names)
    if len(_COLUMNS.get(source.suffix, ())) == len(names):
        return _COLUMNS[source.suffix]
    if load.role == "nodes":
        return distinct(["id" if load.options.id is None else "", *names[1:]])
    if len(names) < 2:
        raise InputError(
            f"{source.where(layout.first_line)}: an edge needs a source and a target, but rows "
            f"have one cell; if something else separates them, name it with {flag('delimiter')}"
        )
    if load.options.source is not None or load.options.target is not None:
        return distinct(names)
    if konect or (len(names) == 3 and load.options.weight is None and _weighed(start, layout)):
        return distinct(["source", "target", "weight", "time", *names[4:]][: len(names)])
    if len(names) > 3:
        load.note(
            f"{source.name} has no header, so its first two columns are the source and target; "
            f"if they are not, name the columns with {flag('columns')}"
        )
    return distinct(["source", "target", *names[2:]])


def _weighed(start: bytes, layout: Layout) -> bool:
    """Whether the third cells of the first rows are mostly numbers."""
    split = Split(start, layout.delimiter, None, 1, True)
    rows = split.rows[(split.rows["line"] >= layout.first_line) & (split.rows["mark"] == 0)][:200]
    texts = _texts(split, rows, 2).drop_null()
    count = parsing.matches(texts, r"[-+−]?([.,]?\d[\d.,eE+-]*|(?i:nan|inf))").sum() if texts else 0
    return 2 * int(count) >= len(texts) > 0


def _batches(
    source: Source, blocks: Iterator[bytes], layout: Layout, names: list[str], load: Load
) -> Generator[Batch]:
    rest, line = b"", 1
    for block in itertools.chain(blocks, [b""]):
        data = rest + block
        if not data:
            break
        split = Split(data, layout.delimiter, load.options.comment, line, not block)
        rest, line = data[split.used :], split.line
        rows, misfits = _fitting(split, layout, source.name, load)
        columns = {name: _texts(split, rows, position) for position, name in enumerate(names)}
        if b"\\" in data:
            columns = {n: only(a, ~parsing.matches(a, r"\\N")) for n, a in columns.items()}
        yield Batch(columns, rows["line"].copy(), misfits)
        if len(rest) > MAX_LINE_BYTES:
            raise too_long(f"{source.where(line)}, where a quote is never closed")


def _fitting(
    split: Split, layout: Layout, name: str, load: Load
) -> tuple[NDArray[Any], list[tuple[int, str]]]:
    """The rows of data that have the table's shape, and the faults of those that do not."""
    rows, width = split.rows, len(layout.names)
    least = max((i for i, named in enumerate(layout.names, 1) if named), default=width)
    marks, inside = rows["mark"], rows["line"] >= layout.first_line
    fits = (rows["cells"] >= least) & (rows["filled"] <= width)
    if not marks.any() and fits.all() and inside.all():
        return rows, []
    marked = marks == Mark.MARKED
    comments = (marks == Mark.COMMENT) | (marked & (layout.marked_are_comments | ~fits))
    if (inside & marked & ~comments).any():
        load.note(
            f"{name}: rows that start with # or % were read as data; if they are comments, use "
            f"{flag('comment', '#')}"
        )
    if (
        load.options.comment is None
        and layout.delimiter != " "
        and (inside & comments & fits).any()
    ):
        load.note(
            f"{name}: lines that start with # or % were left out as comments; if they are data, "
            f"use {flag('comment', '')}"
        )
    good = fits & (marks != Mark.BAD_QUOTE)
    bad = np.flatnonzero(inside & ~comments & ~good).tolist()
    misfits = [(int(rows["line"][index]), _fault(split, index, width)) for index in bad]
    return rows[inside & ~comments & good], misfits


def _fault(split: Split, index: int, width: int) -> str:
    cells = split.row(index)
    if split.rows["mark"][index] == Mark.BAD_QUOTE:
        cell = next((cell for cell in cells if cell.startswith('"')), cells[0])
        return f"the quote that opens {shown(cell)} is not closed where the cell ends"
    return f"expected {width} cells but found {len(cells)}: {shown(cells[:20])}"


def _texts(split: Split, rows: NDArray[Any], position: int) -> pa.Array:
    """A column, with null for an empty cell."""
    offsets, data = split.column(rows, position)
    filled = offsets[1:] != offsets[:-1]
    buffers = [None if filled.all() else bitmap(filled), pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(rows), buffers)


def _ahead(items: Iterator[T]) -> Generator[T]:
    """The items, each made in another thread while those before it are used."""
    with ThreadPoolExecutor(1) as pool:
        coming = [pool.submit(next, items, None) for _ in range(2)]
        while (item := coming.pop(0).result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item
