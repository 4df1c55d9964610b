"""Excel workbooks. A sheet is written out as CSV, and then read as any text table is."""

from __future__ import annotations

import bisect
import csv
import io
import itertools
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import openpyxl

from wgsdb.io.load.infer.headers import clear_ends, usual
from wgsdb.io.load.infer.roles import listed
from wgsdb.io.load.job import Load, flag
from wgsdb.io.load.readers.delimited import read_text
from wgsdb.io.load.source import Source
from wgsdb.io.load.table import DRY_RUN_ROWS
from wgsdb.storage.errors import Error, InputError, NotFound
from wgsdb.storage.file.environment import translated

_TITLES = {"edges": "(?i)edge|link|relation", "nodes": "(?i)node|vert(ex|ices)"}


def read(source: Source, load: Load) -> None:
    if not source.start.startswith(b"PK"):
        raise InputError(f"{source.name} is not an .xlsx workbook; save it as one, or as CSV")
    with ExitStack() as stack:
        with translated(load.folder):
            file = stack.enter_context(tempfile.TemporaryFile(dir=load.folder))
        with _parsing(source.name):
            book = openpyxl.load_workbook(source.file(), read_only=True, data_only=True)
            stack.callback(book.close)
            sheet = _pick_sheet(book.worksheets, source.name, load)
            if load.role == "edges" and not load.report.tables:
                _note_nodes([title for title in book.sheetnames if title != sheet.title], load)
            limit = 2 * DRY_RUN_ROWS if load.options.dry_run else None
            breaks = _write_csv(itertools.islice(_rows(sheet), limit), file)
        text = Source(f"{source.name}, sheet {sheet.title!r}", file, load, stack)
        read_text(text, load, ",", "row", lambda line: line - bisect.bisect_left(breaks, line))


@contextmanager
def _parsing(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            yield
    except Error:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part causes.
        raise InputError(f"{name} cannot be read as an .xlsx workbook: {error}") from None


def _pick_sheet(sheets: list[Any], name: str, load: Load) -> Any:
    keyword = "sheet" if load.role == "edges" else "node_sheet"
    titles = [sheet.title for sheet in sheets]
    if (wanted := getattr(load.options, keyword)) is not None:
        for sheet in sheets:
            if sheet.title.casefold() == str(wanted).casefold():
                return sheet
        raise NotFound(f"{name} has no sheet {wanted!r}; its sheets are {listed(titles)}")
    starts = {sheet: list(itertools.islice(_rows(sheet), 20)) for sheet in sheets}
    filled = [sheet for sheet in sheets if any(map(any, starts[sheet]))] or sheets[:1]
    named = [sheet for sheet in filled if re.search(_TITLES[load.role], sheet.title)]
    headed = [sheet for sheet in filled if any(_heads(row, load) for row in starts[sheet])]
    for found in (named, headed, filled):
        if len(found) == 1:
            return found[0]
    raise InputError(f"{name} has the sheets {listed(titles)}; choose one with {flag(keyword)}")


def _note_nodes(titles: list[str], load: Load) -> None:
    for title in titles:
        if re.search(_TITLES["nodes"], title):
            load.note(f"the sheet {title!r} was not read; give the workbook as {flag('nodes')} too")


def _heads(row: list[str], load: Load) -> bool:
    """Whether the row is a header of the table that is wanted."""
    has_ends = clear_ends(row) is not None
    return has_ends if load.role == "edges" else not has_ends and usual("id", row) is not None


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    for values in sheet.iter_rows(values_only=True):
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return "" if value is None else str(value).strip(" ")


def _write_csv(rows: Iterator[list[str]], file: IO[bytes]) -> list[int]:
    """Write the rows without the empty margin. Returns the lines that end inside a cell."""
    start = list(itertools.islice(rows, DRY_RUN_ROWS))
    width = max(map(len, start), default=0)
    margin = next((i for i in range(width) if any(any(row[i : i + 1]) for row in start)), 0)
    text = io.TextIOWrapper(file, "utf-8-sig", "replace", newline="")
    writer, breaks = csv.writer(text), list[int]()
    for number, row in enumerate(itertools.chain(start, rows), 1):
        writer.writerow((row + [""] * (width - len(row)))[0 if any(row[:margin]) else margin :])
        for _ in re.finditer(r"\r\n?|\n", ",".join(row)):
            breaks.append(number + len(breaks))
    text.detach()
    return breaks
