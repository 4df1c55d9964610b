"""An adjacency matrix with the names of its nodes along the top and down the side.

A zero, an empty cell or infinity is no edge. If one side of the diagonal is empty, the other
holds an undirected graph. Memory: the entries, since only the last shows whether it is symmetric.
"""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import has_value, numeric, only
from wgsdb.io.load.infer.measure import Measure
from wgsdb.io.load.infer.notation import Cells, Notation
from wgsdb.io.load.infer.sniff import find_layout, is_number
from wgsdb.io.load.infer.values import from_values
from wgsdb.io.load.job import Load, flag, shown
from wgsdb.io.load.readers.matrices import add_entries
from wgsdb.io.load.source import Source
from wgsdb.storage.errors import InputError

_NO_EDGE = re.compile(f"|{parsing.BLANKS}|(?i:inf|infinity)|∞")
# A list of edges under pandas' numbered columns, with as many rows, looks like so small a matrix.
_LIST_WIDTH = 3


def is_matrix(rows: Sequence[Sequence[str]], is_all: bool, load: Load) -> bool:
    """Whether a table's first rows, or all of them, have the same names on both sides."""
    options = load.options
    picks = options.source, options.target, options.columns, options.weight
    rows = list(itertools.dropwhile(_is_title, rows))
    if load.role != "edges" or len(rows) < 2 or any(pick is not None for pick in picks):
        return False
    top, *body = rows
    labels = [label.casefold() for label in (top if len(top) < len(body[0]) else top[1:]) if label]
    side = [row[0].casefold() for row in body]
    if len(labels) < 2 or options.header is False or is_number(top[0]):
        return False
    # A few names may differ, so that such a matrix is refused rather than read as a list.
    shared = len(set(side) & set(labels))
    if 2 * shared <= max(len(side), len(labels) if is_all else 0):
        return False
    if len(labels) <= _LIST_WIDTH and labels == [str(n) for n in range(len(labels))]:
        return False
    cells = [cell for row in body[:20] for cell in row[1:]]
    fit = sum(
        is_number(c) or bool(re.fullmatch(parsing.DURATION, c) or _NO_EDGE.fullmatch(c))
        for c in cells
    )
    return fit > len(cells) / 2


def _is_title(row: Sequence[Any]) -> bool:
    return sum(cell not in ("", None) for cell in row) < 2 or str(row[0]).startswith("# ")


def read(source: Source, load: Load) -> None:
    layout = find_layout(next(source.blocks(), b"\n"), load, source.name, load.options.delimiter)
    read_text(source, load, layout.delimiter if layout else ",")


def read_text(source: Source, load: Load, delimiter: str) -> None:
    lines = (text.strip(" ") + "\n" for _, text in source.lines())
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    numbered = ((rows.line_num, [cell.strip() for cell in row]) for row in rows)
    try:
        add_matrix(numbered, load, source.name, "line", semicolons=delimiter == ";")
    except csv.Error as error:
        raise InputError(f"{source.where(rows.line_num)}: {error}") from None


def add_matrix(
    rows: Iterable[tuple[int, list[Any]]], load: Load, name: str, unit: str, semicolons: bool
) -> None:
    """`rows` are numbered. A cell is text, or else a value that the source has typed."""
    # Unless the user has said that it is one, its rows and columns have the same names.
    is_square, load.format = load.format != "matrix", "matrix"
    rows = itertools.dropwhile(lambda row: _is_title(row[1]), rows)
    filled = (row for row in rows if any(cell not in ("", None) for cell in row[1]))
    filled = (row for row in filled if not str(row[1][0]).startswith("# "))
    _, top = next(filled, (0, [""]))
    ids: dict[str, int] = {}
    labels: list[str] = []
    places, entries, cells = list[int](), list[tuple[int, int]](), list[Any]()
    # Whether anything, even a zero, is written above the diagonal, and below it.
    written = [False, False]
    for place, (label, *values) in filled:
        if not ids:  # R gives the corner no cell.
            labels = [str(cell) for cell in (top if len(top) == len(values) else top[1:])]
            ids = {label: at for at, label in enumerate(dict.fromkeys(filter(None, labels)))}
            if len(ids) < sum(map(bool, labels)):
                raise InputError(f"{name}: two columns of the matrix have the same name")
        if is_square and str(label) not in ids:
            raise InputError(
                f"{name}, {unit} {place}: the matrix has no column {shown(label)}; if its rows and "
                f"columns are meant to differ, use {flag('format', 'matrix')}"
            )
        row = ids.setdefault(str(label), len(ids))
        for at, value in enumerate(values):
            if value is None or (type(value) is str and _NO_EDGE.fullmatch(value)):
                continue
            if not label or at >= len(labels) or not labels[at]:
                raise InputError(
                    f"{name}, {unit} {place}: {shown(value)} has no name beside or above"
                )
            if (column := ids[labels[at]]) != row:
                written[column < row] = True
            if value not in ("0", 0):
                places.append(place)
                entries.append((row, column))
                cells.append(value)
    names = list(ids)

    def where(at: int) -> str:
        return f"{name}, {unit} {places[at]}, column {names[entries[at][1]]!r}"

    weights = _weights(cells, where, load, Notation(load.options, Cells.TEXT, semicolons))
    kept = has_value(weights) & (numeric(weights) != 0)
    sources, targets = np.array(entries, np.int64).reshape(-1, 2)[kept].T
    load.note(f"{name} was read as a matrix, in which a zero or an empty cell is no edge")
    is_triangle = sum(written) == 1 and len(ids) == sum(map(bool, labels))
    add_entries(
        load, name, sources, targets, numeric(weights)[kept], (len(ids),) * 2, names, is_triangle
    )


def _weights(cells: list[Any], where: Any, load: Load, notation: Notation) -> pa.Array:
    bad: dict[int, str] = {}
    measure = Measure(notation, False, lambda remark: load.note(f"the matrix {remark}"))
    weights = measure.read(from_values(cells, bad.__setitem__), where, bad.__setitem__)
    for at, problem in sorted(bad.items()):
        load.reject(where(at), problem, 2 * len(bad) <= len(cells))
    return only(weights, ~np.isin(np.arange(len(cells)), list(bad)))
