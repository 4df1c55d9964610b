"""Tables and edge lists in text: CSV, TSV, SNAP, KONECT and the like.

A second thread unpacks and splits the next blocks while this one stores the last.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import from_offsets, only
from wgsdb.io.load.infer.column_names import column_names, note_odd_rows
from wgsdb.io.load.infer.notation import Cells
from wgsdb.io.load.infer.sniff import SAMPLE_ROWS, Layout, find_layout
from wgsdb.io.load.job import KEEP_APART, Load, flag, shown
from wgsdb.io.load.readers import apoc, labelled_matrix
from wgsdb.io.load.readers.split import Mark, Split
from wgsdb.io.load.source import Source, is_too_long, too_long
from wgsdb.io.load.table import DRY_RUN_ROWS, Table
from wgsdb.storage.containers.threads import ahead
from wgsdb.storage.errors import InputError

SAMPLE_BYTES = 1 << 16
# With this many rows that do not fit for each that does, the file is no table.
_RAGGED = 1 / 4
# How SNAP and KONECT state direction.
_DIRECTION = re.compile(rb"(?im)^#\s*(un)?directed graph|\A%\s*(sym|asym|bip)\b")


class Batch(NamedTuple):
    columns: dict[str, pa.Array]
    lines: NDArray[np.int64]
    # The line and the fault of each row that does not fit the table.
    misfits: list[tuple[int, str]]


def read(source: Source, load: Load) -> None:
    comment = load.options.comment
    if comment and (len(comment) > 1 or not comment.isascii()):
        raise InputError(f"comment must be one ASCII character, not {comment!r}")
    start, blocks = _start(source.blocks())
    if markup := re.match(rb'\s*(<\?xml|<!DOCTYPE|<html|\{\s*")', start, re.IGNORECASE):
        raise InputError(
            f"{source.name} starts with {shown(markup[1].decode())}, so it is not a table; "
            f"if it is in a format that wgsdb reads, name that with {flag('format')}"
        )
    stated = _DIRECTION.search(start)
    notes, delimiter = len(load.report.notes), load.options.delimiter
    layout = find_layout(start, load, source.name, delimiter) if start else None
    if layout and _is_matrix(start, layout.delimiter, load):
        del load.report.notes[notes:]
        labelled_matrix.read_text(source, load, layout.delimiter)
        return
    semicolons = layout is not None and layout.delimiter == ";"
    with ExitStack() as stack:
        table = Table(load, load.role, source.name, cells=Cells.TEXT, semicolons=semicolons)
        add: Callable[..., None] = stack.enter_context(table).add
        if stated:
            _declare(stated, table)
        if layout is None:
            load.note(f"{source.name} has no rows")
            return
        names = column_names(layout, source.name, source.suffix, load, bool(stated and stated[2]))
        if apoc.is_export(names, load):
            add = stack.enter_context(apoc.one_table(table, layout.names)).add
        batches = ahead(_batches(source, blocks, layout, names, load))
        for columns, lines, misfits in table.until_full(stack.enter_context(closing(batches))):
            _reject(table, add, Batch(columns, lines, misfits), layout)
            add(columns, lines)
            source.show_progress()
    note_odd_rows(layout, table.report, load)


def _declare(stated: re.Match[bytes], table: Table) -> None:
    options = table.load.options
    if stated[2] != b"bip":
        table.declare(stated[2] == b"asym" if stated[2] else not stated[1])
    elif options.source_prefix or options.target_prefix:
        table.load.declare(False, table.name)  # If directed, it goes from one side to the other.
    else:
        raise InputError(f"{table.name} is bipartite and numbers both sides from 1; {KEEP_APART}")


def _is_matrix(start: bytes, delimiter: str, load: Load) -> bool:
    split = Split(start, delimiter, load.options.comment, 1, True)
    rows = np.flatnonzero(split.rows["mark"] != Mark.COMMENT)[:SAMPLE_ROWS].tolist()
    is_all = len(start) < SAMPLE_BYTES and len(rows) < SAMPLE_ROWS
    return labelled_matrix.is_matrix([split.row(row) for row in rows], is_all, load)


def _reject(table: Table, add: Callable[..., None], batch: Batch, layout: Layout) -> None:
    (columns, lines, misfits), options = batch, table.load.options
    is_rare = len(misfits) < 2 or len(misfits) < _RAGGED * (len(lines) + table.report.rows)
    for line, fault in misfits:
        before = int(np.searchsorted(lines, line))
        if options.dry_run and table.report.rows + before >= DRY_RUN_ROWS:
            return
        if not options.skip_bad:  # An earlier row may have a fault too, which is told first.
            add({name: array.slice(0, before) for name, array in columns.items()}, lines[:before])
            if not is_rare and not layout.has_header and table.role == "edges":
                fault += f"; lines of a node and its neighbours need {flag('format', 'adjlist')}"
        table.load.reject(table.where(line), fault, is_rare)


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
    return from_offsets(offsets, data, offsets[1:] != offsets[:-1])
