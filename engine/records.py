"""Nodes and edges as users see them, and reading them from the columns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from wgsdb.storage.errors import NotFound
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.tables import tables_of

Id = int | str


@dataclass(slots=True, unsafe_hash=True)
class Node:
    """A node. `attrs` holds what it has besides its kind, text and cost."""

    id: Id
    kind: str | None
    text: str
    cost: float
    attrs: dict[str, Any] = field(hash=False)

    def to_dict(self) -> dict[str, Any]:
        """Its fields, by name."""
        return {name: getattr(self, name) for name in self.__slots__}


@dataclass(slots=True, unsafe_hash=True)
class Edge:
    """An edge, from `source` to `target` as it was loaded. `weight` is None if it has none."""

    id: int
    source: Id
    target: Id
    weight: Any
    kind: str | None
    attrs: dict[str, Any] = field(hash=False)

    def to_dict(self) -> dict[str, Any]:
        """Its fields, by name."""
        return {name: getattr(self, name) for name in self.__slots__}


class Records:
    """Reads records from one snapshot. Get it with `reader.view(Records)`."""

    def __init__(self, reader: Reader) -> None:
        self._tables = tables_of(reader)
        self._node_columns = _columns(reader, "node.")
        self._edge_columns = _columns(reader, "edge.")

    def node(self, number: int) -> Node:
        attrs = _row(self._node_columns, number)
        pop = attrs.pop
        id = self._tables.ids.key(number)
        return Node(id, pop("kind", None), pop("text", ""), pop("cost", 1), attrs)

    def edge(self, id: int) -> Edge:
        ends = self._tables.ends(id)
        if ends is None:
            raise NotFound(f"no edge {id}")
        attrs, key = _row(self._edge_columns, id), self._tables.ids.key
        weight, kind = attrs.pop("weight", None), attrs.pop("kind", None)
        return Edge(id, key(ends[0]), key(ends[1]), weight, kind, attrs)


def _columns(reader: Reader, table: str) -> list[tuple[str, Column]]:
    catalog = reader.catalog
    return [
        (name.removeprefix(table), reader.view(Column, catalog.aliases.get(name, name)))
        for name in (*catalog.columns, *catalog.aliases)
        if name.startswith(table)
    ]


def _row(columns: list[tuple[str, Column]], row: int) -> dict[str, Any]:
    return {name: value for name, column in columns if (value := column.value(row)) is not None}
