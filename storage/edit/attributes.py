"""The attributes of all nodes, or of all edges, as a writer changes them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from collections.abc import Set as AbstractSet
from itertools import chain
from typing import Any

from wgsdb.storage.edit.column import ColumnEditor
from wgsdb.storage.edit.typecheck import NOTHING, Value, checked
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import MAX_COLUMNS, WEIGHT, Catalog, ColumnInfo, ColumnType
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.cells import encode_key
from wgsdb.storage.graph.column_bounds import tighten_bounds
from wgsdb.storage.graph.column_types import costly_bounds, stretch_bounds

Row = dict[str, Value]
_FIXED = ("node.id", "edge.source", "edge.target")


class TableEditor:
    """`table` is `"node."` or `"edge."`."""

    def __init__(self, writer: Writer, table: str) -> None:
        self._writer = writer
        self._changes = writer.changes
        self._old_rows = _rows(writer.reader.catalog, table)
        self._table = table
        self.columns = {
            name: ColumnEditor(writer, info)
            for name, info in writer.catalog.columns.items()
            if name.startswith(table)
        }

    def check(self, attributes: Mapping[str, Any]) -> Row:
        """Attributes by their stored columns, ready for `set`. Changes nothing."""
        catalog, columns = self._writer.catalog, self.columns
        row: Row = {}
        new_columns = 0
        for name, given in attributes.items():
            column = self._table + name
            column = catalog.aliases.get(column, column)
            if column not in columns:
                new_columns += 1
                if column in _FIXED:
                    raise InputError(f"{name} is no attribute, and cannot be changed")
                if not name or encode_key(name) is None:
                    raise InputError(f"{name!r:.80} cannot name an attribute")
            held = self._held(column)
            value = checked(column, held, given)
            if value.type == "float" and held == "int":
                catalog.columns[column].refuse_floats(column)
            if row.setdefault(column, value) != value:
                raise InputError(f"{name} is another name of the weight; give only one of them")
        if new_columns and len(catalog.columns) + new_columns > MAX_COLUMNS:
            raise InputError(f"a database holds at most {MAX_COLUMNS:,} columns")
        return row

    def get(self, number: int, column: str) -> Any:
        return self.columns[column].get(number) if column in self.columns else None

    def set(self, number: int, row: Row, is_new: bool = False) -> None:
        for name, value in row.items():
            if name not in self.columns:
                if value.type is None:
                    continue
                self._create(name, value.type)
            if self.columns[name].set(number, value, is_new) and number < self._old_rows:
                self._changes.rows[name].add(number)

    def start(self, row: Row) -> None:
        """Note a new row, which is about to be set to `row`."""
        for name, column in self.columns.items():
            if name not in row and column.info.default is None:
                column.info.gaps = True

    def blank(self) -> Row:
        """What clears a row."""
        return {
            name: NOTHING if column.info.default is None else Value("int", column.info.default)
            for name, column in self.columns.items()
        }

    def abandon(self, numbers: Collection[int]) -> None:
        """Let go of rows that will never be read again. Their numbers may stay where they are."""
        for name, column in self.columns.items():
            if column.has_cells:
                for number in numbers:
                    self.set(number, {name: NOTHING})
            elif costly_bounds(column.info):
                for number in numbers:
                    column.forget(number)

    def finish(self, removed: AbstractSet[int], counts: Callable[[int], bool]) -> None:
        """Hand the changes to the writer. `removed` has the old rows that were abandoned, and
        `counts` says whether a row's values count towards the bounds."""
        for name, column in self.columns.items():
            column.flush()
            if not column.lost_a_bound:
                continue
            info, changed = column.info, self._changes.rows.get(name, set())
            if name in self._writer.reader.catalog.columns:
                tighten_bounds(self._writer.reader, name, info, changed | removed)
            else:
                info.low = info.high = None
            new = range(self._old_rows, _rows(self._writer.catalog, self._table))
            for number in filter(counts, chain(changed, new)):
                if (value := column.get(number)) is not None:
                    stretch_bounds(info, value)

    def _held(self, column: str) -> ColumnType | None:
        editor = self.columns.get(column)
        if editor is None or (column == WEIGHT and not self._writer.catalog.edge_rows):
            return None
        return editor.info.type

    def _create(self, name: str, type: ColumnType) -> None:
        catalog = self._writer.catalog
        width = 1 if type in ("int", "kind") else 8
        info = ColumnInfo(
            self._writer.new_prefix("columns"), type, width, gaps=_rows(catalog, self._table) > 1
        )
        catalog.columns[name] = info
        self.columns[name] = ColumnEditor(self._writer, info)


def _rows(catalog: Catalog, table: str) -> int:
    return catalog.node_rows if table == "node." else catalog.edge_rows
