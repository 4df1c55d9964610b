"""Making a column of costs from another column, or from the shape of the graph.

The transforms are those of Kargar, Golab, Srivastava, Szlichta and Zihayat, "Effective Keyword
Search over Weighted Graphs", sections 2.3 and 4.1.
Cost: a few passes over the rows, a block at a time; the column itself is in scratch space.
Invariant: a row with no value, or one that was removed, holds NaN until the column is stored.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.io.load.job import Options
from wgsdb.records import Records
from wgsdb.storage.bulk.column import NO_INT
from wgsdb.storage.bulk.replace_column import replace_column
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import COST, KINDS, TEXT, WEIGHT, Catalog, ColumnType
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.numpy_rows import blocks, read_ends, read_values, row_slices
from wgsdb.storage.progress import Progress

TRANSFORMS = ("probability", "degree", "scale")


def is_transform(text: str) -> bool:
    """Whether text names transforms, rather than being an expression. Only a call has commas."""
    return text in TRANSFORMS or re.fullmatch(r"\w*(,\w*)+|", text) is not None


def transform_names(given: str | Sequence[str]) -> list[str]:
    """One name, several joined by commas, or a list of them."""
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not names or any(n not in TRANSFORMS for n in names):
        raise InputError(f"unknown transform {given!r}; choose from {', '.join(TRANSFORMS)}")
    return list(names)


def load_transforms(options: Options, stored: Catalog) -> dict[str, list[str]]:
    """The transforms that a load asks for, by column."""
    asked = {WEIGHT: options.weight_transform, COST: options.cost_transform}
    transforms = {name: transform_names(given) for name, given in asked.items() if given}
    if (WEIGHT in transforms and stored.edges) or (COST in transforms and stored.nodes):
        raise InputError(
            "a transform covers the whole graph, and would change what is stored already; "
            "load everything as it is, and then use `derive` with --replace (replace=True)"
        )
    return transforms


def transform_loaded(writer: Writer, transforms: dict[str, list[str]], progress: Progress) -> None:
    """Transform columns of a graph that was written in bulk, and is not yet committed."""
    for name, steps in transforms.items():
        with writer.preview() as reader:
            derive_column(writer, reader, name, name, steps, progress)


def derive_column(
    writer: Writer, reader: Reader, name: str, on: str, transforms: list[str], progress: Progress
) -> None:
    """Store as `name` the column `on` of `reader`'s graph, after each transform in turn."""
    column = _Values(reader, Scratch(writer.path), on)
    for done, transform in enumerate(transforms):
        progress("transforming", done, len(transforms))
        getattr(column, transform)()
    store_column(writer, reader, column.scratch, name, column.values, progress, "float")


def store_column(
    writer: Writer,
    reader: Reader,
    scratch: Scratch,
    name: str,
    values: NDArray[Any],
    progress: Progress,
    type: ColumnType,
) -> None:
    """Put float64 or int64 values in place of the column `name`, if it can hold them."""
    if name in (*KINDS, TEXT) or (name == COST and type == "time"):
        raise InputError(
            f"{name.removeprefix('edge.')} cannot hold {'times' if type == 'time' else 'numbers'}"
        )
    of_nodes = name.startswith("node.")
    for rows, live in blocks(reader, of_nodes) if name in (WEIGHT, COST) else ():
        block = values[rows]
        block[~live] = 1  # The default, which removed rows keep.
        if name == COST:
            bad = ~np.isfinite(block) if type == "float" else block == NO_INT
            problem = "and every node needs a cost (a probability of 0 gives none)"
            _refuse(reader, of_nodes, rows, np.where(bad, np.nan, block), bad, problem)
        elif type == "float":
            _refuse(reader, of_nodes, rows, block, np.isinf(block), "but a weight must be finite")
    replace_column(writer, reader, scratch, name, values, progress, type)


class _Values:
    """A column as floats, with a method for each transform."""

    def __init__(self, reader: Reader, scratch: Scratch, on: str) -> None:
        self._reader, self.scratch, self._of_nodes = reader, scratch, on.startswith("node.")
        catalog = reader.catalog
        if catalog.columns[on].type not in ("int", "float"):
            raise InputError(f"column {on.removeprefix('edge.')!r} does not hold numbers")
        count = catalog.node_rows if self._of_nodes else catalog.edge_rows
        self.values: NDArray[np.float64] = scratch.in_order(count, np.float64)
        for rows, live in blocks(reader, self._of_nodes):
            values, given = read_values(reader, on, rows)
            self.values[rows] = np.where(given & live, values, np.nan)

    def probability(self) -> None:
        """-ln p, so that the least sum is the greatest product. What cannot be has no value."""
        for rows in row_slices(self._reader, self._of_nodes):
            chances = self.values[rows]
            self._refuse(
                rows,
                (chances < 0) | (chances > 1),
                "which is no probability; 'scale,probability' divides by the largest value first",
            )
            self.values[rows] = 0.0 - np.log(np.where(chances == 0, np.nan, chances))

    def degree(self) -> None:
        """log2(1 + degree) of a node, and for an edge the mean of that over its two ends."""
        reader = self._reader
        logs = self.scratch.zeros(reader.catalog.node_rows, np.float64)
        for rows, live in blocks(reader, of_nodes=False):
            np.add.at(logs, read_ends(reader, rows)[live].ravel(), 1.0)
        for rows, live in blocks(reader, of_nodes=True):
            logs[rows] = np.where(live, np.log2(1 + logs[rows]), np.nan)
        if self._of_nodes:
            self.values = logs
            return
        for rows, live in blocks(reader, of_nodes=False):
            self.values[rows][live] = logs[read_ends(reader, rows)[live]].mean(axis=1)

    def scale(self) -> None:
        """Divide by the largest magnitude. Unlike a shift, that keeps the order of all sums."""
        largest = 0.0
        for rows in row_slices(self._reader, self._of_nodes):
            self._refuse(rows, np.isinf(self.values[rows]), "which cannot be scaled")
            largest = np.fmax.reduce(np.abs(self.values[rows]), initial=largest)
        if largest:
            self.values /= largest

    def _refuse(self, rows: slice, bad: NDArray[Any], problem: str) -> None:
        _refuse(self._reader, self._of_nodes, rows, self.values[rows], bad, problem)


def _refuse(
    reader: Reader,
    of_nodes: bool,
    rows: slice,
    block: NDArray[Any],
    bad: NDArray[Any],
    problem: str,
) -> None:
    if not bad.any():
        return
    first, records = int(bad.argmax()), reader.view(Records)
    if of_nodes:
        where = f"the node {records.node(rows.start + first).id!r:.80}"
    else:
        edge = records.edge(rows.start + first)
        where = f"edge {edge.id}, from {edge.source!r:.80} to {edge.target!r:.80},"
    value = "no value" if np.isnan(block[first]) else f"the value {block[first]:.12g}"
    raise InputError(f"{where} has {value}, {problem}")
