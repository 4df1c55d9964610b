"""The attributes of all nodes, or of all edges, as a writer changes them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wgsdb.storage.edit.column import ColumnEditor
from wgsdb.storage.edit.typecheck import NOTHING, Value, checked
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import MAX_COLUMNS, WEIGHT, ColumnInfo, ColumnType
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.cells import encode_key

Row = dict[str, Value]
_FIXED = ("node.id", "edge.source", "edge.target")


class TableEditor:
    """`table` is `"node."` or `"edge."`. `changed` collects the columns that read differently."""

    def __init__(self, writer: Writer, table: str) -> None:
        self._writer = writer
        self._table = table
        self.columns = {
            name: ColumnEditor(writer, info)
            for name, info in writer.catalog.columns.items()
            if name.startswith(table)
        }
        self.changed: set[str] = set()

    def check(self, attributes: Mapping[str, Any]) -> Row:
        """Attributes by their stored columns, ready for `set`. Changes nothing."""
        catalog = self._writer.catalog
        row: Row = {}
        for name, given in attributes.items():
            column = catalog.aliases.get(self._table + name, self._table + name)
            if column in _FIXED and column not in self.columns:
                raise InputError(f"{name} is no attribute, and cannot be changed")
            if not name or encode_key(name) is None:
                raise InputError(f"{name!r:.80} cannot name an attribute")
            value = checked(column, self._held(column), given)
            if value.type == "float" and column in self.columns:
                catalog.columns[column].refuse_floats(column)
            if row.setdefault(column, value) != value:
                raise InputError(f"{name} is another name of the weight; give only one of them")
        if len(catalog.columns) + len(row.keys() - self.columns.keys()) > MAX_COLUMNS:
            raise InputError(f"a database holds at most {MAX_COLUMNS:,} columns")
        return row

    def get(self, number: int, column: str) -> Any:
        return self.columns[column].get(number) if column in self.columns else None

    def set(self, number: int, row: Row) -> None:
        for name, value in row.items():
            if name not in self.columns:
                if value.type is None:
                    continue
                self._create(name, value.type)
            if self.columns[name].set(number, value):
                self.changed.add(name)

    def start(self, row: Row) -> None:
        """Note a new row, which is about to be set to `row`."""
        for name, column in self.columns.items():
            if name not in row and column.info.default is None:
                column.info.gaps = True

    def blank(self, cells_only: bool = False) -> Row:
        """What clears a row."""
        return {
            name: NOTHING if column.info.default is None else Value("int", column.info.default)
            for name, column in self.columns.items()
            if column.has_cells or not cells_only
        }

    def _held(self, column: str) -> ColumnType | None:
        catalog = self._writer.catalog
        if column not in self.columns or (column == WEIGHT and not catalog.edge_rows):
            return None
        return catalog.columns[column].type

    def _create(self, name: str, type: ColumnType) -> None:
        catalog = self._writer.catalog
        rows = catalog.node_rows if self._table == "node." else catalog.edge_rows
        width = 1 if type in ("int", "kind") else 8
        info = ColumnInfo(self._writer.new_prefix("columns"), type, width, gaps=rows > 1)
        catalog.columns[name] = info
        self.columns[name] = ColumnEditor(self._writer, info)
