"""Results for people: answers, tables, fields and counts, as lines.

Floats have six digits, or more where six would mislead, and are lined up at the point.
"""

from __future__ import annotations

import math
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import wgsdb
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.spelling import with_flags
from wgsdb.tools.cli.output.terminal import Line, lines_of

counted, figure, width = wgsdb.display.counted, wgsdb.display.figure, wgsdb.display.width
# In a pipe a column is at most this wide; a longer cell pushes its own row out.
_WIDEST = 40
_IDS = ("id", "source", "target", "origin")
FEW_DIGITS, ALL_DIGITS = 6, 15
# Sums that agree to this many digits differ only by rounding error.
_NOISE = 12
_CLOSE = 2 * 10.0 ** (1 - FEW_DIGITS)
# The words that mark a column of ids, places or times.
_EXACT = {"id", *wgsdb.display.COORDINATES, "time", "timestamp", "arrival", "departure"}


def result_lines(result: Any, reason: str) -> Iterable[Line]:
    """Any result, laid out by its type. `reason` stands in for one that is empty."""
    if isinstance(result, wgsdb.Answer):
        return _answer_lines(result, answer_digits([result]))
    if isinstance(result, bool):
        return [[("", "yes" if result else "no")]]
    if isinstance(result, wgsdb.Ranked):
        return ranked_lines(result, result, 1, reason)
    if result is None or result in ([], {}):
        return lines_of(reason)
    if hasattr(result, "to_dict"):
        result = result.to_dict()
    if isinstance(result, Mapping):
        return field_lines(result)
    if isinstance(result, list):
        return table_lines([_record(item) for item in result])
    return [[("", figure(result, ALL_DIGITS))]]


def _answer_lines(answer: wgsdb.Answer, digits: int) -> list[Line]:
    with wgsdb.display.rounding(digits):
        lines = answer.outline()
    if not isinstance(answer, wgsdb.Path) or isinstance(answer.cost, tuple):
        return lines
    # The first span of each step of a path is its edge's cost, and then its kind.
    labels = (line[0][1].strip().partition(" ") for line in lines[1:])
    return [lines[0], *_steps(lines[1:], [(cost, kind) for cost, _, kind in labels])]


def witness_lines(path: wgsdb.Path, on: str) -> list[Line]:
    """A path with its edges' values in the column `on`, rather than their costs."""
    values = [edge.weight if on == "weight" else edge.attrs.get(on) for edge in path.edges]
    with wgsdb.display.rounding(ALL_DIGITS):  # They are compared with the bounds.
        labels = [(_cell(v), figure(edge.kind)) for v, edge in zip(values, path.edges, strict=True)]
    heading = f"{counted(len(values), 'edge')}, labelled by {figure(on)}"
    return [[("heading", heading)], *_steps(path.outline()[1:], [("", ""), *labels])]


def _steps(steps: list[Line], labels: list[tuple[str, str]]) -> Iterator[Line]:
    """The steps of a path, each led by a number and a kind, in columns."""
    numbers = _lined_up([number for number, _ in labels])
    kinds = [kind and f" {kind}" for _, kind in labels]
    wide = max(map(width, kinds))
    for step, number, kind in zip(steps, numbers, kinds, strict=True):
        yield [("value", number + _pad(kind, wide)), *step[1:]]


def ranked_lines(
    result: wgsdb.Ranked[Any], answers: Sequence[wgsdb.Answer], first: int, reason: str
) -> Iterator[Line]:
    """Some answers of a result, numbered from `first`, and how sure it is of them."""
    numbered = first > 1 or len(answers) > 1
    # Only answers with the same nodes can read alike, so no others are laid out twice.
    node_sets = Counter(frozenset(answer.nodes) for answer in result)
    digits, plain = answer_digits(list(result)), wgsdb.display.plain
    alike = (answer for answer in result if node_sets[frozenset(answer.nodes)] > 1)
    looks = Counter(plain(_answer_lines(answer, digits)) for answer in alike)
    for rank, answer in enumerate(answers, first):
        heading, *body = _answer_lines(answer, digits)
        if looks[plain([heading, *body])] > 1:  # They differ in parallel edges.
            ids = ", ".join(str(edge.id) for edge in answer.edges)
            heading = [*heading, ("text", f"  (edge ids {ids})")]
        yield from [[]] * (rank > first)
        yield [("heading", f"{rank}. "), *heading] if numbered else heading
        yield from body
    if result.skipped and first == 1:
        yield [("faint", f"skipped: {', '.join(map(figure, result.skipped))}")]
    if not answers:
        reason = with_flags(result.reason or reason)
        yield from lines_of("no answer in time" if result.stopped else reason)
    elif result.stopped:
        yield [("faint", "stopped by the timeout: there may be better answers")]
    elif not result.exact and (numbered or not hasattr(answers[0], "lower_bound")):
        yield [("faint", "not proven to be the best answers")]
    elif numbered and hasattr(answers[0], "lower_bound"):
        yield [("faint", "proven to be the best trees; a gap is the distance from the first")]


def field_lines(fields: Mapping[Any, Any]) -> list[Line]:
    """Names down the left, and their values."""
    names = [figure(name) for name in fields]
    columns = max(map(width, names), default=0)
    return [
        [("faint", _pad(name, columns + 2)), ("", _cell(value))]
        for name, value in zip(names, fields.values(), strict=True)
    ]


def table_lines(records: Sequence[Mapping[str, Any]]) -> Iterator[Line]:
    """Aligned columns under their names. A column with no values is left out.

    At a terminal, texts are shortened and the last columns left out, until the table fits. If
    that would leave too little, each row is shown as fields, one below another.
    """
    names = dict.fromkeys(
        n for row in records for n, value in row.items() if value not in (None, "")
    )
    columns, texts = {}, set()
    for name in names:
        values = [row.get(name) for row in records]
        with wgsdb.display.rounding(_column_digits(name, values)):
            cells = list(map(_cell, values))
        if all(isinstance(value, int | float | None) for value in values):
            cells = [figure(name), *_lined_up(cells)]
            wide = max(map(width, cells))
            columns[name] = [" " * (wide - width(cell)) + cell for cell in cells]
        else:
            columns[name] = [figure(name), *cells]
            if name not in _IDS and not any(isinstance(value, date) for value in values):
                texts.add(name)
    widths = {name: max(map(width, cells)) for name, cells in columns.items()}
    if room := terminal.columns(sys.stdout):
        from wgsdb.tools.cli.output.window import fit_table

        widths = fit_table(widths, texts, room)
        # A row says nothing without its second column, nor an edge without its ends and kind.
        needed = [*columns][:2] + (["target", "weight", "kind"] if "target" in columns else [])
        if any(name in columns and name not in widths for name in needed):
            yield from _stacked(columns)
            return
        for name in texts & widths.keys():
            columns[name] = [wgsdb.display.shorten(cell, widths[name]) for cell in columns[name]]
    else:
        widths = {name: min(wide, _WIDEST) for name, wide in widths.items()}
    for row, line in enumerate(zip(*(columns[name] for name in widths), strict=True)):
        text = "  ".join(map(_pad, line, widths.values()))
        yield [("" if row else "faint", text.rstrip(" "))]
    if hidden := [figure(name) for name in names if name not in widths]:
        yield [("faint", f"no room for {wgsdb.display.some(hidden, 8)}: --csv has all columns")]


def _stacked(columns: Mapping[str, list[str]]) -> Iterator[Line]:
    """Each row as fields, with an empty line between rows. A column starts with its heading."""
    for number, row in enumerate(zip(*(cells[1:] for cells in columns.values()), strict=True)):
        yield from [[]] * (number > 0)
        fields = zip(columns, map(str.strip, row), strict=True)
        yield from field_lines({name: cell for name, cell in fields if cell})


def digits_for(values: Iterable[Any]) -> int:
    """The fewest digits, six or more, with which numbers that differ also look different."""
    numbers = sorted({float(v) for v in values if isinstance(v, int | float) and math.isfinite(v)})
    # Only close neighbours can look alike, so no others are written out.
    close = {n for pair in pairwise(numbers) if math.isclose(*pair, rel_tol=_CLOSE) for n in pair}

    def looks(digits: int) -> int:
        with wgsdb.display.rounding(digits):
            return len(set(map(figure, close)))

    distinct = looks(_NOISE)
    return next(digits for digits in range(FEW_DIGITS, _NOISE + 1) if looks(digits) >= distinct)


def _column_digits(name: str, values: Sequence[Any]) -> int:
    """The digits for a column of a table. Ids, coordinates and times keep them all."""
    if not any(isinstance(value, float) for value in values):
        return ALL_DIGITS
    last_word = re.split(r"[\W_]|(?<=[a-z])(?=[A-Z])", name)[-1].casefold()
    return ALL_DIGITS if last_word in _EXACT else digits_for(values)


def answer_digits(answers: Sequence[wgsdb.Answer]) -> int:
    """The digits that tell the answers' costs apart, from each other and from their bounds."""
    numbers: list[Any] = []
    for answer in answers:
        if isinstance(answer, wgsdb.Journey):
            return ALL_DIGITS
        numbers += answer.cost if isinstance(answer.cost, tuple) else [answer.cost]
        numbers.append(getattr(answer, "lower_bound", None))
    return digits_for(numbers)


def _lined_up(numbers: Sequence[str]) -> list[str]:
    """Printed numbers, padded to one width with their points, or their last digits, in line."""
    wholes = [len(re.split(r"\.|(?<=\d)e", number)[0]) for number in numbers]
    before = max(wholes, default=0)
    padded = [" " * (before - whole) + text for whole, text in zip(wholes, numbers, strict=True)]
    columns = max(map(len, padded), default=0)
    return [text.ljust(columns) for text in padded]


def io_line(io: wgsdb.IO) -> Line:
    structures = ", ".join(f"{name} {count:,}" for name, count in io.by_structure.items() if count)
    parts = [counted(io.pages, "page") + (f" ({structures})" if structures else "")]
    if io.reads != io.pages:
        parts.append(counted(io.reads, "read"))
    parts.append(counted(io.seeks, "seek"))
    if io.written:
        parts.append(f"{io.written:,} written")
    parts += [counted(io.edges, "edge"), counted(io.nodes, "node"), duration(io.seconds)]
    if io.methods:
        parts.append(f"by {' and '.join(io.methods)}")
    return [("faint", f"io: {', '.join(parts)}")]


def duration(seconds: float) -> str:
    return f"{seconds:,.2f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def size(count: float) -> str:
    """A number of bytes, rounded for reading."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"


def fields_of(record: wgsdb.Node | wgsdb.Edge) -> dict[str, Any]:
    """A record's fields and attributes side by side."""
    fields = record.to_dict()
    attrs = fields.pop("attrs")
    return fields | {f"attrs.{n}" if n in fields else n: value for n, value in attrs.items()}


def _record(item: Any) -> Mapping[str, Any]:
    if isinstance(item, wgsdb.Node | wgsdb.Edge):
        return fields_of(item)
    return item if isinstance(item, Mapping) else {"result": item}


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ", ".join(f"{figure(name)}: {_cell(item)}" for name, item in value.items())
    return ", ".join(map(_cell, value)) if isinstance(value, list) else figure(value, ALL_DIGITS)


def _pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))
