"""Working out from a text table's first rows its delimiter, its header and where its rows start.

Whatever could as well be otherwise is put in a note of the load's report.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from wgsdb.formats.headers import USUAL, clear_ends, likely_ends, parse_header, simple, usual
from wgsdb.formats.load import Load, flag, shown
from wgsdb.formats.split import Mark, Split
from wgsdb.storage.errors import InputError

SAMPLE_ROWS = 200
TITLE_ROWS = 12
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?|\[[-+\d.,; e]+\]", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}.*")
_NO_VALUE = re.compile(r"(?i)|na|n/a|nan|null|none|\\N|[-+]?inf(inity)?|#.*")
_HEADER_WORDS = {word for words in USUAL.values() for word in words if len(word) > 1}


class Line(NamedTuple):
    number: int
    cells: list[str]
    mark: int

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


@dataclass
class Layout:
    delimiter: str
    # A name for each cell of a row, empty where it has none.
    names: list[str]
    has_header: bool
    first_line: int
    # Whether a line such as `#1,2` is a comment, rather than a row whose id starts with #.
    marked_are_comments: bool
    # The cells of the first rows.
    sample: list[list[str]]


def find_layout(text: bytes, load: Load, name: str, delimiter: str | None) -> Layout | None:
    """None if there is no row in `text`."""
    hint = re.match(rb'"?sep=(.)"?[\r\n]', text)
    if hint and hint[1].isascii():
        delimiter, text = delimiter or hint[1].decode(), text[hint.end() - 1 :]
    delimiter = _checked(delimiter) if delimiter else _find_delimiter(text, load)
    lines = _sample(text, delimiter, load)
    plain = [line for line in lines if line.mark != Mark.COMMENT]
    unmarked = [line for line in plain if line.mark != Mark.MARKED]
    numbered = len(unmarked) > 1 and all(_is_number(line.cells[0]) for line in unmarked[1:])
    width = _usual_width(unmarked or plain)[0]
    rows = [line for line in plain if not _is_remark(line, width, numbered)]
    if not rows:
        return None
    header = None if load.options.header is False else _find_header(lines, rows, load, name)
    body = [line for line in rows if header is None or line.number > header.number]
    if header is None:
        body = _without_titles(body, load)
    first = header.number + 1 if header else body[0].number
    if above := [line for line in rows if line.number < (header or body[0]).number]:
        load.note(f"{name}: left out what is above the table, from {shown(above[0].cells[0])}")
    names = _header_names(header) if header else [""] * _usual_width(body)[0]
    if (
        header
        and body
        and all(
            len(line.cells) == len(names) + 1 and line.cells[0] == str(row) and b'"1"' in text
            for row, line in enumerate(body, 1)
        )
    ):
        names.insert(0, "")  # R numbers the rows, and gives that column no name.
    sample = [line.cells for line in body if len(line.cells) == len(names)]
    return Layout(delimiter, names, header is not None, first, numbered, sample)


def default_names(layout: Layout, load: Load, name: str, konect: bool) -> list[str]:
    """Names for the columns of a list of edges that has no header."""
    names = ["source", "target", *layout.names[2:]]
    columns = [[cell for cell in column if cell] for column in zip(*layout.sample, strict=True)]
    width = max((i for i, column in enumerate(columns, 1) if column), default=len(names))
    numeric = [2 * sum(map(_is_figure, column)) >= len(column) > 0 for column in columns]
    weighed = load.options.weight is None and not load.options.unweighted
    if weighed and (konect or (width == 3 and any(numeric[2:]))):
        return [*names[:2], "weight", "time" * konect, *names[4:]][: len(names)]
    how = f"name the columns with {flag('columns')}, or pick {flag('source')} and {flag('target')}"
    if width > 3 and columns and (numeric[0] != numeric[1] or _numbers_edges(columns)):
        raise InputError(
            f"{name} has no header, and its first two columns do not look like the ends of an "
            f"edge: {shown(layout.sample[0])}; {how}"
        )
    if width > 3:
        load.note(
            f"{name} has no header, so an edge's ends were taken to come first; if not, {how}"
        )
    return names


def _numbers_edges(columns: list[list[str]]) -> bool:
    """Whether the first column counts the rows, and the next two could be the ends."""
    first, second, third = columns[:3]
    counts = [[str(n) for n in range(start, start + len(first))] for start in range(3)]
    is_chain = second in counts
    return (
        len(first) >= 20
        and first in counts[:2]
        and not is_chain
        and "".join(second + third).isdecimal()
    )


def _is_figure(cell: str) -> bool:
    return _is_number(cell) or cell.lower().lstrip("+-") in ("nan", "inf", "infinity")


def _checked(delimiter: str) -> str:
    delimiter = DELIMITERS.get(delimiter, "\t" if delimiter == "\\t" else delimiter)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n':
        raise InputError(
            f"delimiter must be one ASCII character or one of {', '.join(DELIMITERS)}, "
            f"not {delimiter!r}"
        )
    return delimiter


def _sample(text: bytes, delimiter: str, load: Load) -> list[Line]:
    split = Split(text, delimiter, load.options.comment, 1, True)
    lines, rows = [], 0
    for index, row in enumerate(split.rows):
        lines.append(Line(int(row["line"]), split.row(index), int(row["mark"])))
        rows += lines[-1].mark != Mark.COMMENT
        if rows == SAMPLE_ROWS:
            break
    return lines


def _usual_width(lines: list[Line]) -> tuple[int, float]:
    """The most common number of cells, and the share of the lines that have it."""
    widths = Counter(len(line.cells) for line in lines)
    if not widths:
        return 0, 0.0
    width = max(widths, key=lambda width: (widths[width], width > 1))
    return width, widths[width] / len(lines)


def _find_delimiter(text: bytes, load: Load) -> str:
    scores, samples = {}, {}
    for rank, delimiter in enumerate(DELIMITERS.values()):
        lines = [line for line in _sample(text, delimiter, load) if line.mark != Mark.COMMENT]
        lines = samples[delimiter] = [li for li in lines if li.mark != Mark.MARKED] or lines
        width, share = _usual_width(lines)
        named = any(len(li.cells) > 1 and _is_header(li, load) for li in lines[:TITLE_ROWS])
        if width > 1 or named:
            numbers = sum(_is_number(cell) for line in lines for cell in line.cells)
            quoted_well = all(line.mark != Mark.BAD_QUOTE for line in lines)
            scores[delimiter] = (named, share, quoted_well, rank == 0, numbers, width, -rank)
    spaces = scores.pop(" ", None)
    best = max(scores, key=scores.__getitem__, default=None)
    if spaces is None:
        return best or ("," if load.role == "edges" else "\t")
    if best is None:  # A list of names, one to a line, has no delimiter.
        one_name = all(len(line.cells) == 1 for line in samples[" "][:1]) or spaces[1] < 1
        return "\t" if load.role == "nodes" and one_name and not spaces[0] else " "
    if scores[best][0]:
        return best
    # Text holds spaces, so they separate only where the other mark is rare or within numbers.
    cells = [cell for line in samples[" "] for cell in line.cells]
    within = all(re.fullmatch(r"[-+]?\d+,\d+|\[.*\]", cell) for cell in cells if best in cell)
    if best == "\t":
        within = all(map(_is_number, cells))
    wider = spaces[5] > scores[best][5] and spaces[1] >= scores[best][1]
    return " " if spaces[0] or (within and wider) or (scores[best][1] < 0.5 < spaces[1]) else best


def _is_remark(line: Line, width: int, numbered: bool) -> bool:
    return line.mark == Mark.MARKED and (numbered or len(line.cells) != width)


def _header_names(line: Line) -> list[str]:
    """A header may be written as a comment, as in `# FromNodeId ToNodeId`."""
    if line.mark not in (Mark.MARKED, Mark.COMMENT):
        return list(line.cells)
    first = line.cells[0].lstrip("#% \t")
    return [first, *line.cells[1:]] if first or line.mark == Mark.MARKED else line.cells[1:]


def _is_header(line: Line, load: Load) -> bool:
    """Whether the names alone show it."""
    names, options = _header_names(line), load.options
    if any(_is_number(name) and not re.fullmatch(r"(19|20)\d\d", name) for name in names):
        return False
    headers = [parse_header(name) for name in names]
    parts, words = {header.part for header in headers}, {simple(h.name) for h in headers}
    if load.role == "nodes":
        picks = [options.id]
        known = "id" in parts or bool(words.intersection(USUAL["id"]))
    else:
        picks = [options.source, options.target]
        known = {"source", "target"} <= parts or clear_ends(names) is not None
    if load.options.node_columns if load.role == "nodes" else load.options.columns:
        return known
    given = {simple(str(pick)) for pick in picks if pick is not None}
    return known or (bool(given) and given <= words)


def _find_header(lines: list[Line], rows: list[Line], load: Load, name: str) -> Line | None:
    for index, line in enumerate(rows[:TITLE_ROWS]):
        narrower = all(above.filled < line.filled for above in rows[:index])
        if _is_header(line, load) and (narrower or load.role == "edges"):
            return line
    first, *body = _without_titles(rows, load)
    if load.options.header:
        return first
    for line in reversed(lines[: lines.index(first)]):
        names = _header_names(line)
        fits = len(names) == len(first.cells) and line not in rows
        if fits and (_is_header(line, load) or (likely_ends(names) and usual("weight", names))):
            return line
    if load.options.node_columns if load.role == "nodes" else load.options.columns:
        return first if _stands_out(first, body) else None
    ids = 2 if load.role == "edges" else 1
    below = {cell for line in body for cell in line.cells[:ids]}
    if any(map(_is_number, first.cells)) or below.intersection(first.cells[:ids]):
        return None
    words = _HEADER_WORDS.intersection(map(simple, first.cells))
    if words or _stands_out(first, body):
        return first
    if len(body) >= 3 and len(first.cells) > 1:
        load.note(
            f"{name}: line {first.number} was read as data; if it names the columns, use "
            f"{flag('header', True)}"
        )
    return None


def _stands_out(first: Line, body: list[Line]) -> bool:
    """Whether it has a word above a column of numbers or dates."""
    for position, cell in enumerate(first.cells):
        below = [c for line in body for c in line.cells[position : position + 1] if c]
        values = sum(_is_number(c) or bool(_DATE.fullmatch(c)) for c in below)
        is_word = not (_is_number(cell) or _DATE.fullmatch(cell) or _NO_VALUE.fullmatch(cell))
        if is_word and values > 0.7 * len(below):
            return True
    return False


def _without_titles(rows: list[Line], load: Load) -> list[Line]:
    """Leave out leading rows of one cell, set off from wider ones by an empty line."""
    for index, line in enumerate(rows[:TITLE_ROWS]):
        if line.filled > 1:
            apart = index and line.number > rows[index - 1].number + 1
            return rows[index:] if apart else rows
    return rows


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None
