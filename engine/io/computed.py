"""Filling a column from an expression, or from values by id.

Numbers and times are written in bulk, at a cost that is linear in the rows. Anything else is set
row by row, as a transaction does, which also keeps kinds and the keyword index in step.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.arguments import is_integer
from wgsdb.io.transforms import TRANSFORMS, store_column
from wgsdb.planning.expressions import compile_term
from wgsdb.planning.filters import Params
from wgsdb.storage.bulk.column import NO_INT
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.edit.editor import GraphEditor
from wgsdb.storage.errors import InputError, NotFound, UnknownName
from wgsdb.storage.file.catalog import (
    COST,
    EXACT_INTEGERS,
    KINDS,
    MAX_COLUMNS,
    TEXT,
    WEIGHT,
    ColumnInfo,
    ColumnType,
)
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.evaluator import Evaluator
from wgsdb.storage.graph.numpy_rows import blocks, read_values, row_slices
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.progress import Progress

_STORED: dict[str, ColumnType] = {"bool": "int", "int": "int", "time": "time"}


class _UnknownWord(UnknownName, InputError):
    """A word that names neither a column nor a transform."""


def store_expression(
    writer: Writer, name: str, text: str, params: Params, progress: Progress
) -> None:
    reader, of_nodes = writer.reader, name.startswith("node.")
    try:
        term = compile_term(reader, "the expression", text, name.partition(".")[0], params)
    except UnknownName as error:
        if not text.isidentifier():
            raise
        raise _UnknownWord(
            f"{error} (for a transform, choose from {', '.join(TRANSFORMS)})"
        ) from None
    evaluator = Evaluator(reader, term.expression)
    if term.type in ("text", "any"):
        each = {row: evaluator.value(row) for row in _rows(reader, of_nodes)}
        _set_rows(writer, name, each, replace=True)
        return
    type, scratch = _STORED.get(term.type, "float"), Scratch(writer.path)
    values = _empty(reader, scratch, of_nodes, type)
    for rows in row_slices(reader, of_nodes):
        progress("deriving", rows.start, len(values))
        try:
            block = evaluator.numbers(rows.start, rows.stop, not of_nodes, type != "float")
        except OverflowError:
            raise InputError(f"{text} outgrows 64-bit integers; multiply it by 1.0") from None
        values[rows] = np.frombuffer(memoryview(block), values.dtype)
    store_column(writer, reader, scratch, name, values, progress, type)


def store_values(
    writer: Writer, name: str, items: Iterable[tuple[Any, Any]], replace: bool, progress: Progress
) -> None:
    reader, of_nodes, catalog = writer.reader, name.startswith("node."), writer.catalog
    row_of = tables_of(reader).number if of_nodes else lambda id: _edge_row(reader, id)
    given: dict[int, Any] = {}
    for id, value in items:
        if (row := row_of(id)) in given:
            raise InputError(f"the values have the id {id!r:.80} twice")
        given[row] = _plain(value)
    name = catalog.aliases.get(name, name)
    old = catalog.columns.get(name)
    if old is None and all(value is None for value in given.values()):
        return
    types = {type(value) for value in given.values() if value is not None}
    if old is not None and not replace:
        types.add({"int": int, "float": float}.get(old.type, object))
    integers = [abs(value) for value in given.values() if type(value) is int]
    is_exact = max(integers, default=0) <= (EXACT_INTEGERS if float in types else 2**63 - 1)
    if not (types <= {int, float} and is_exact) or name in (*KINDS, TEXT):
        _set_rows(writer, name, given, replace)
        return
    stored: ColumnType = "float" if float in types else "int"
    scratch, missing = Scratch(writer.path), np.nan if stored == "float" else NO_INT
    values = _empty(reader, scratch, of_nodes, stored)
    values[:] = 1 if name == COST else missing
    if old is not None and not replace:
        if stored == "float":
            old.refuse_floats(name)
        for rows in row_slices(reader, of_nodes):
            kept, has_value = read_values(reader, name, rows)
            values[rows] = np.where(has_value, kept, missing)
    values[list(given)] = [missing if value is None else value for value in given.values()]
    # As in a transaction, the weight's second name goes on meaning the weight.
    aliases, catalog.aliases = catalog.aliases, {}
    store_column(writer, reader, scratch, name, values, progress, stored)
    catalog.aliases = aliases


def _empty(reader: Reader, scratch: Scratch, of_nodes: bool, type: ColumnType) -> NDArray[Any]:
    count = reader.catalog.node_rows if of_nodes else reader.catalog.edge_rows
    return scratch.in_order(count, np.float64 if type == "float" else np.int64)


def _rows(reader: Reader, of_nodes: bool) -> Iterator[int]:
    for rows, live in blocks(reader, of_nodes):
        yield from (np.flatnonzero(live) + rows.start).tolist()


def _edge_row(reader: Reader, id: Any) -> int:
    if not is_integer(id) or tables_of(reader).ends(id) is None:
        raise NotFound(f"no edge {id!r:.80}; for a column of nodes, start its name with node.")
    return operator.index(id)


def _plain(value: Any) -> Any:
    """NumPy's numbers as Python's, and NaN, NaT and pandas' NA as None."""
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    is_nan = isinstance(value, float) and value != value
    return None if is_nan or type(value).__name__ in ("NAType", "NaTType") else value


def _start_column(writer: Writer, name: str, types: set[type]) -> None:
    """Make the column anew, of a type that holds all of them."""
    catalog = writer.catalog
    if name in catalog.columns:
        writer.drop(catalog.columns.pop(name).array)
        writer.changes.replaced.add(name)
    if (len(types) > 1 or types == {str}) and len(catalog.columns) < MAX_COLUMNS:
        stored: ColumnType = "text" if types == {str} else "any"
        catalog.columns[name] = ColumnInfo(writer.new_prefix("columns"), stored)


def _set_rows(writer: Writer, name: str, values: dict[int, Any], replace: bool) -> None:
    table, _, attribute = name.partition(".")
    catalog = writer.catalog
    if name in (*KINDS, TEXT, WEIGHT, COST, *catalog.aliases):
        if replace:
            values = dict.fromkeys(_rows(writer.reader, table == "node")) | values
    elif replace or name not in catalog.columns:
        _start_column(writer, name, {type(value) for value in values.values() if value is not None})
    key = tables_of(writer.reader).ids.key
    # Everything is read before anything is changed.
    changes = [(key(row) if table == "node" else row, value) for row, value in values.items()]
    editor: Any = GraphEditor(writer)
    update = editor.update_node if table == "node" else editor.update_edge
    for id, value in changes:
        update(id, {attribute: value})
    editor.finish()
