"""The graphs of the DIMACS challenges: `p sp` with arcs, and `p edge` or `p col` with edges."""

from __future__ import annotations

import numpy as np
import pyarrow.compute as pc

from wgsdb.io.load.infer import parsing
from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.readers import numbered
from wgsdb.io.load.source import Source
from wgsdb.io.load.table import SOURCE, Table
from wgsdb.storage.errors import InputError

# The letter that starts the lines of each problem. PACE's treewidth instances have none.
_LETTERS = {"sp": "a", "edge": "e", "col": "e", "tw": ""}


def read(source: Source, load: Load) -> None:
    line, text = numbered.first_line(source, lambda text: text[0] == "c", "problem line")
    words, where = text.split(), source.where(line)
    if words[0] != "p" or "".join(words[1:2]) not in _LETTERS:
        raise InputError(
            f"{where}: expected `p`, then one of {', '.join(_LETTERS)}, but found {shown(text)}"
        )
    nodes, stated = numbered.counts(words[2:], [2], where, "the numbers of nodes and edges")
    letter, found = _LETTERS[words[1]], 0
    load.declare(letter == "a", source.name)
    form = {"a": "`a FROM TO WEIGHT`", "e": "`e FROM TO`", "": "`FROM TO`"}[letter]
    blocks = numbered.cell_blocks(source, line, "c", 4 if letter else 2, form, int(letter == "e"))
    with Table(load, "edges", source.name, textual=True, keyed=True) as edges:
        for cells, lines, refused in blocks:
            for at in np.flatnonzero(~parsing.matches(cells[0], letter or ".*")).tolist():
                refused[at] = SOURCE, f"expected {form}, but found {shown(cells[0][at].as_py())}"
            columns = numbered.read_ends(cells[bool(letter) :][:2], [nodes, nodes], refused)
            if letter and cells[3].null_count < len(lines):
                columns["weight"] = pc.fill_null(cells[3], "1") if cells[3].null_count else cells[3]
            edges.add(columns, lines, refused)
            found += len(lines)
            if edges.is_full:
                break
    numbered.check_count(load, source.name, stated, found, "edges")
    numbered.add_numbered(load, source.name, range(1, nodes + 1), range(1, nodes + 1), found)
