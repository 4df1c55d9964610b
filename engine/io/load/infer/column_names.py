"""Names for the columns of a text table: the user's, the header's, or those of a plain list."""

from __future__ import annotations

import re

from wgsdb.io.load.infer.headers import distinct
from wgsdb.io.load.infer.roles import not_edges
from wgsdb.io.load.infer.sniff import Layout, is_number
from wgsdb.io.load.job import Load, flag, shown
from wgsdb.io.load.source import Source
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import MAX_COLUMNS

_BY_SUFFIX = {
    ".cedge": ["id", "source", "target", "length"],
    ".cnode": ["id", "x", "y"],
    ".sif": ["source", "kind", "target"],
}
_HOW = f"name the columns with {flag('columns')}, or pick {flag('source')} and {flag('target')}"


def column_names(layout: Layout, source: Source, load: Load, konect: bool) -> list[str]:
    """A distinct name for each column."""
    options, names = load.options, layout.names
    given = options.columns if load.role == "edges" else options.node_columns
    if len(names) > MAX_COLUMNS:
        raise InputError(f"{source.name} has more than {MAX_COLUMNS:,} columns, the limit")
    if given is not None:
        given = given.split(",") if isinstance(given, str) else list(given)
        if len(given) > len(names):
            raise InputError(f"{source.name} has {len(names)} columns, but {len(given)} are named")
        return distinct([*given, *names[len(given) :]])
    if layout.has_header:
        return distinct(names)
    if len(_BY_SUFFIX.get(source.suffix, ())) == len(names):
        if load.role == "edges" and "source" not in _BY_SUFFIX[source.suffix]:
            raise not_edges(source.name)
        return _BY_SUFFIX[source.suffix]
    if load.role == "nodes":
        cells = [cell for row in layout.sample for cell in row]
        if layout.delimiter == " " and not options.delimiter and not any(map(is_number, cells)):
            load.note(
                f"{source.name} was split at spaces; if each line is one id, use "
                f"{flag('delimiter', 'tab')}"
            )
        return distinct(["id" if options.id is None else "", *names[1:]])
    if len(names) < 2:
        raise InputError(
            f"{source.where(layout.first_line)}: an edge needs a source and a target, but rows "
            f"have one cell; if something else separates them, name it with {flag('delimiter')}"
        )
    if options.source is not None or options.target is not None:
        return distinct(names)
    usual = _edge_list(layout, load, source.name, konect)
    return distinct([*usual, *names[len(usual) :]][: len(names)])


def _edge_list(layout: Layout, load: Load, name: str, konect: bool) -> list[str]:
    """The names of the first columns, by what the first rows hold."""
    columns = [[cell for cell in column if cell] for column in zip(*layout.sample, strict=True)]
    width = max((i for i, column in enumerate(columns, 1) if column), default=0)
    numeric = [2 * sum(map(_is_figure, column)) >= len(column) > 0 for column in columns]
    weight = "weight" if load.options.weight is None and not load.options.unweighted else ""
    if width > 2 and set(columns[1]) in ({"->"}, {"--"}):
        load.declare(columns[1][0] == "->", name)
        return ["source", "arrow:IGNORE", "target"]
    if konect or (width == 3 and numeric[2]):
        return ["source", "target", weight, "time" * konect]
    if width == 3 and _are_triples(*map(set, columns[:3])):
        load.note(f"{name} has no header, and was read as source, kind, target; if not, {_HOW}")
        return ["source", "kind", "target"]
    if width > 3 and (numeric[0] != numeric[1] or _numbers_edges(*columns[:3])):
        raise InputError(
            f"{name} has no header, and its first two columns do not look like the ends of an "
            f"edge: {shown(layout.sample[0])}; {_HOW}"
        )
    if width > 3 or (width == 2 and _hides_weights(*columns[:2])):
        load.note(
            f"{name} has no header, and {shown(layout.sample[0][:2])} was read as an edge; "
            f"if it is not, {_HOW}"
        )
    return ["source", "target"]


def _are_triples(first: set[str], second: set[str], third: set[str]) -> bool:
    return bool(first & third) and not second & (first | third)


def _numbers_edges(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether the first column counts the rows, and the next two could be the ends."""
    counts = [[str(n) for n in range(start, start + len(first))] for start in range(3)]
    counted = len(first) >= 20 and first in counts[:2] and second not in counts
    return counted and "".join(second + third).isdecimal()


def _hides_weights(sources: list[str], targets: list[str]) -> bool:
    """Whether only the targets end in a number, as if a second delimiter set a weight apart."""
    ending = re.compile(r".+[\s,;][-\d.]+")
    return all(map(ending.fullmatch, targets)) and not any(map(ending.fullmatch, sources))


def _is_figure(cell: str) -> bool:
    return is_number(cell) or cell.lower().lstrip("+-") in ("nan", "inf", "infinity")
