"""Looking up nodes and edges, and describing the database."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from wgsdb.filters import public_name
from wgsdb.handle import Handle
from wgsdb.records import Edge, Id, Node, Records
from wgsdb.storage.catalog import Catalog, IndexInfo
from wgsdb.storage.errors import NotFound
from wgsdb.storage.graph import Graph
from wgsdb.storage.pages import Reader
from wgsdb.storage.tables import tables_of

T = TypeVar("T")


class Lookups(Handle):
    def node(self, id: Id) -> Node:
        """The node `id`."""
        with self._read() as reader:
            return reader.view(Records).node(tables_of(reader).number(id))

    def edge(self, edge_id: int) -> Edge:
        """The edge `edge_id`."""
        if not hasattr(edge_id, "__index__"):
            raise NotFound(f"no edge {edge_id!r}: an edge's id is an integer")
        with self._read() as reader:
            return reader.view(Records).edge(operator.index(edge_id))

    def nodes(self) -> Iterator[Node]:
        """Every node, read lazily from one snapshot, in the order that they are stored."""
        with self._read() as reader:
            tables = tables_of(reader)
            numbers = filter(tables.has_node, range(tables.node_rows))
            return _scan(reader, numbers, reader.view(Records).node)

    def edges(self, node: Id | None = None) -> Iterator[Edge]:
        """Every edge, or those into and out of `node`, read lazily in the order of their ids."""
        with self._read() as reader:
            tables = tables_of(reader)
            ids: Iterator[int] = filter(tables.ends, range(tables.edge_rows))
            if node is not None:
                arcs = Graph(reader, weight=None, directed=False).arcs(tables.number(node))
                ids = iter(sorted({edge for _, edge, _ in arcs}))
            return _scan(reader, ids, reader.view(Records).edge)

    def info(self) -> dict[str, Any]:
        """Counts, size and format; the type of each column; and the indexes."""
        with self._read() as reader:
            catalog = reader.catalog
            types = {
                public_name(name): catalog.columns[catalog.aliases.get(name, name)].type
                for name in (*catalog.columns, *catalog.aliases)
            }
            return {
                "nodes": catalog.nodes,
                "edges": catalog.edges,
                "directed": catalog.directed,
                "columns": types,
                "bytes": os.path.getsize(self.file),
                "format": catalog.format,
                "indexes": [describe_index(catalog, index) for index in catalog.indexes],
            }


def describe_index(catalog: Catalog, index: IndexInfo) -> dict[str, Any]:
    return {
        "name": index.name,
        "on": public_name(index.on),
        "bytes": catalog.stored_bytes(index.prefix),
        "stale": index.stale,
        "options": dict(index.options),
    }


def _scan(reader: Reader, rows: Iterator[int], read: Callable[[int], T]) -> Iterator[T]:
    """Read rows after the reader's `with` block, and close it at the end or when dropped."""

    def records() -> Iterator[Any]:
        try:
            yield None
            reader.resume()
            for row in rows:
                record = read(row)
                reader.pause()
                yield record
                reader.resume()
        finally:
            reader.close()

    reader.hold()
    scan = records()
    next(scan)  # Only a generator that has started runs its `finally`.
    return scan
