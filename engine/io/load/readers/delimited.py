"""Tables and edge lists in text: CSV, TSV, SNAP, KONECT and the like.

A second thread unpacks and splits the next blocks while this one stores the last.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import bitmap, only
from wgsdb.io.load.infer.column_names import column_names
from wgsdb.io.load.infer.headers import parse_header
from wgsdb.io.load.infer.sniff import Layout, find_layout
from wgsdb.io.load.job import Load, flag, shown
from wgsdb.io.load.readers.split import Mark, Split
from wgsdb.io.load.report import TableReport
from wgsdb.io.load.source import Source, is_too_long, too_long
from wgsdb.io.load.table import DRY_RUN_ROWS, Table
from wgsdb.storage.errors import InputError

T = TypeVar("T")
SAMPLE_BYTES = 1 << 16
# How SNAP and KONECT state direction.
_DIRECTION = re.compile(rb"(?im)^#\s*(un)?directed graph|\A%\s*(sym|asym|bip)\b")


class Batch(NamedTuple):
    columns: dict[str, pa.Array]
    lines: NDArray[np.int64]
    # The line and the fault of each row that does not fit the table.
    misfits: list[tuple[int, str]]


def read(source: Source, load: Load) -> None:
    read_text(source, load, load.options.delimiter)


def read_text(
    source: Source,
    load: Load,
    delimiter: str | None,
    unit: str = "line",
    renumber: Callable[[int], int] = int,
) -> None:
    """Messages place a row by its `unit`, whose number `renumber` gives from the line's."""
    comment = load.options.comment
    if comment and (len(comment) > 1 or not comment.isascii()):
        raise InputError(f"comment must be one ASCII character, not {comment!r}")
    start, blocks = _start(source.blocks())
    if markup := re.match(rb'\s*(<\?xml|<!DOCTYPE|<html|\{\s*")', start, re.IGNORECASE):
        raise InputError(
            f"{source.name} starts with {shown(markup[1].decode())}, so it is not a table; "
            f"if it is in a format that wgsdb reads, name that with {flag('format')}"
        )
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
    names = column_names(layout, source, load, konect=bool(stated and stated[2]))
    semicolons = layout.delimiter == ";"
    with (
        Table(
            load,
            load.role,
            source.name,
            unit,
            textual=True,
            semicolons=semicolons,
            renumber=renumber,
        ) as table,
        closing(_ahead(_batches(source, blocks, layout, names, load))) as batches,
    ):
        for columns, lines, misfits in batches:
            _reject(table, columns, lines, misfits)
            table.add(columns, lines)
            source.show_progress()
            if table.is_full:
                break
    _note_odd_rows(layout, table.report, load)


def _note_odd_rows(layout: Layout, table: TableReport, load: Load) -> None:
    """Point out rows that fit the table but may not belong to it."""
    ids, name = load.builder.ids, table.name
    if load.role == "nodes":
        last = str(ids.key(len(ids) - 1)) if table.rows > 1 else ""
        if re.fullmatch("(?i)(grand )?totals?|sum", last):
            load.note(f"{name}: the row {last!r} was read as a node")
    elif layout.has_header:
        ends = [table.picked.get("source", ""), table.picked.get("target", "")]
        if all(ids.find(end) >= 0 for end in ends):
            load.note(f"{name}: {ends[0]!r} and {ends[1]!r} are nodes too; is the header repeated?")
        if parse_header(ends[0]).part and load.options.directed is None:
            load.note(f"{name}: to keep the direction of its edges, use {flag('directed', True)}")
    elif table.rows > 4 and layout.sample and layout.sample[0][1:] == [str(table.rows - 1)]:
        load.note(
            f"{name}: line {layout.first_line} was read as an edge; if it counts the nodes and "
            f"edges, use {flag('header', True)} and {flag('columns', 'source,target')}"
        )


def _reject(
    table: Table, columns: dict[str, pa.Array], lines: Any, misfits: list[tuple[int, str]]
) -> None:
    options = table.load.options
    for line, fault in misfits:
        before = int(np.searchsorted(lines, line))
        if options.dry_run and table.report.rows + before >= DRY_RUN_ROWS:
            return
        if not options.skip_bad:  # An earlier row may have a fault too, which is told first.
            table.add({name: a.slice(0, before) for name, a in columns.items()}, lines[:before])
        table.load.reject(table.where(line), fault)


def _start(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Whole lines from the start that hold some rows, and all the blocks still."""
    seen, text = [], b""
    for block in blocks:
        seen.append(block)
        text += block
        row = re.search(rb"(?:\A|(?<=[\r\n]))[ \t]*[^#%\s]", text)
        enough = re.compile(rb"[\r\n]").search(text, row.start() + SAMPLE_BYTES) if row else None
        if enough or is_too_long(text):
            text = text[: enough.end() if enough else None]
            break
    return text, itertools.chain(seen, blocks)


def _batches(
    source: Source, blocks: Iterator[bytes], layout: Layout, names: list[str], load: Load
) -> Generator[Batch, None, None]:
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
        if is_too_long(rest):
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
    return f"expected {width} cells but found {split.rows['cells'][index]}: {shown(cells[:20])}"


def _texts(split: Split, rows: NDArray[Any], position: int) -> pa.Array:
    """A column, with null for an empty cell."""
    offsets, data = split.column(rows, position)
    filled = offsets[1:] != offsets[:-1]
    buffers = [None if filled.all() else bitmap(filled), pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(rows), buffers)


def _ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """The items, each made in another thread while those before it are used."""
    with ThreadPoolExecutor(1) as pool:
        coming = [pool.submit(next, items, None) for _ in range(2)]
        while (item := coming.pop(0).result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item
