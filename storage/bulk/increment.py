"""A load that costs what it adds, if it turns out to be small beside the stored graph.

Batches wait in memory, and are applied at the end as a transaction's changes would be. Once they
are too many for that to pay, or would change the type of a column, they are handed to a
`GraphBuilder`, which rewrites the graph. Either way the result reads the same.

Invariant: nodes get the numbers that the builder would give them, so those stay good.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.bulk.arrow import intern, type_of
from wgsdb.storage.bulk.builder import GraphBuilder, Repeats
from wgsdb.storage.containers.scratch import Chunk, Scratch
from wgsdb.storage.edit.editor import GraphEditor
from wgsdb.storage.file.catalog import WEIGHT, ColumnType
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.column_types import joined_type
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.values import from_microseconds, unpack_value
from wgsdb.storage.graph.view import Graph
from wgsdb.storage.progress import Progress

# Changing a row in place costs about as much as rewriting this many.
ROWS_PER_CHANGE = 256
# Each changed row may hold a few pages in memory until the commit.
MOST_CHANGES = 10_000

Attributes = Mapping[str, pa.Array]
Numbers = NDArray[np.uint32]


class Increment:
    """Takes what a `GraphBuilder` takes."""

    def __init__(self, writer: Writer, progress: Progress, in_bulk: bool = False) -> None:
        self._writer, self._progress = writer, progress
        self._stored = stored = writer.reader.catalog
        self._room = min((stored.node_rows + stored.edge_rows) // ROWS_PER_CHANGE, MOST_CHANGES)
        self._builder: GraphBuilder | None = None
        self._calls: list[Callable[[GraphBuilder], object]] = []
        self._ends: list[tuple[int, int]] = []
        self._attributes: list[tuple[str, int | Chunk, Attributes]] = []
        self.scratch = Scratch(writer.path)
        self.ids = _Ids(writer)
        if in_bulk or not self._room:
            self._rewrite()

    @property
    def edge_rows(self) -> int:
        """The id of the next edge."""
        return self._writer.catalog.edge_rows + len(self._ends)

    def add_nodes(self, ids: pa.Array, attributes: Attributes) -> Numbers:
        if builder := self._builder_after(len(ids)):
            return builder.add_nodes(ids, attributes)
        self._calls.append(lambda builder: builder.add_nodes(ids, {}))
        numbers = self.ids.number(ids)
        self.add_attributes("node.", lambda: numbers, attributes)
        return numbers

    def add_edges(self, sources: pa.Array, targets: pa.Array, attributes: Attributes) -> Numbers:
        if builder := self._builder_after(len(sources)):
            return builder.add_edges(sources, targets, attributes)
        self._calls.append(lambda builder: builder.add_edges(sources, targets, {}))
        first, ends = self.edge_rows, self.ids.number(sources, targets)
        self._ends += zip(ends[0::2].tolist(), ends[1::2].tolist(), strict=True)
        self.add_attributes("edge.", first, attributes)
        return ends

    def add_attributes(self, table: str, rows: int | Chunk, attributes: Attributes) -> None:
        if self._builder is not None:
            self._builder.add_attributes(table, rows, attributes)
            return
        given = dict(attributes)
        self._calls.append(lambda builder: builder.add_attributes(table, rows, given))
        self._attributes.append((table, rows, given))

    def finish(self, directed: bool, merge: str | None = None, order: str = "clustered") -> Repeats:
        if self._builder or merge or directed != self._stored.directed or not self._fits():
            return self._rewrite().finish(directed, merge, order)
        editor, key = GraphEditor(self._writer), self.ids.key
        nodes, edges = self._rows("node."), self._rows("edge.")
        for node in self.ids.named:
            editor.add_node(key(node), nodes[node], derive_text=False)
        for edge, (source, target) in enumerate(self._ends, self._stored.edge_rows):
            editor.add_edge(key(source), key(target), edges[edge])
        editor.finish()
        return self._repeats()

    def _builder_after(self, rows: int) -> GraphBuilder | None:
        self._room -= rows
        return self._rewrite() if self._room < 0 else self._builder

    def _rewrite(self) -> GraphBuilder:
        if self._builder is None:
            builder = self._builder = GraphBuilder(self._writer, self._progress)
            self.scratch, self.ids.builder = builder.scratch, builder
            for call in self._calls:
                call(builder)
            self._calls, self._ends, self._attributes = [], [], []
        return self._builder

    def _fits(self) -> bool:
        """Whether each value suits a column that is there, and the weight keeps its names."""
        columns, aliases = self._stored.columns, self._stored.aliases
        aliased = dict.fromkeys(aliases, 0)
        weighed = 0
        for table, _, attributes in self._attributes:
            for name, array in attributes.items():
                name, size = table + name, len(array)
                weighed += size * (name == WEIGHT)
                if name in aliases and attributes.get("weight") is array:
                    aliased[name] += size
                elif array.null_count < size and not (
                    name in columns and _suits(array, columns[name].type)
                ):
                    return False
        if columns[WEIGHT].type == "time" and weighed < len(self._ends):
            return False
        return all(count == len(self._ends) for count in aliased.values())

    def _rows(self, wanted: str) -> dict[int, dict[str, Any]]:
        found: defaultdict[int, dict[str, Any]] = defaultdict(dict)
        for table, rows, attributes in self._attributes:
            for name, array in attributes.items() if table == wanted else ():
                numbers = range(rows, rows + len(array)) if isinstance(rows, int) else rows()
                for number, value in zip(numbers, _plain(array), strict=True):
                    # A node keeps what it is not given anew; a missing weight is not the default.
                    if (value is not None and value == value) or table + name == WEIGHT:
                        found[int(number)][name] = value
        return found

    def _repeats(self) -> Repeats:
        graph = Graph(self._writer.reader, weight=None)
        targets: defaultdict[int, list[int]] = defaultdict(list)
        for ends in self._ends:
            source, target = ends if graph.directed else sorted(ends)
            targets[source].append(target)
        parallel = 0
        for source, new in targets.items():
            old = {node for node, _, _ in graph.arcs(source)} if source < graph.node_rows else ()
            parallel += len(new) - len(set(new).difference(old))
        return Repeats(sum(source == target for source, target in self._ends), parallel)


class _Ids:
    """The stored ids and then the new ones, or else those of the builder that has taken over."""

    def __init__(self, writer: Writer) -> None:
        self.builder: GraphBuilder | None = None
        # The number of each id of this load, in the order that they first came.
        self.named: list[int] = []
        self._met = Interner()
        self._stored = tables_of(writer.reader).ids
        self._new: list[int | str] = []

    def __len__(self) -> int:
        return len(self.builder.ids) if self.builder else len(self._stored) + len(self._new)

    def key(self, number: int) -> int | str:
        if self.builder:
            return self.builder.ids.key(number)
        place = int(number) - len(self._stored)
        return self._stored.key(number) if place < 0 else self._new[place]

    def find(self, key: object) -> int:
        if self.builder:
            return self.builder.ids.find(key)
        place = self._met.find(key)
        return self._stored.find(key) if place < 0 else self.named[place]

    def number(self, *arrays: pa.Array) -> Numbers:
        places = intern(self._met, *arrays)
        for key in map(self._met.key, range(len(self.named), len(self._met))):
            number = self._stored.find(key)
            self.named.append(len(self) if number < 0 else number)
            if number < 0:
                self._new.append(key)
        return np.array([self.named[place] for place in places.tolist()], np.uint32)


def _suits(array: pa.Array, held: ColumnType) -> bool:
    """Whether a transaction could set these values, as a rewrite would."""
    return joined_type("text" if held == "kind" else held, type_of(array)) != "any" or held == "any"


def _plain(array: pa.Array) -> list[Any]:
    if pa.types.is_timestamp(array.type):
        counts = array.view(pa.int64()).to_pylist()
        return [None if count is None else from_microseconds(count) for count in counts]
    return [unpack_value(v) if isinstance(v, bytes) else v for v in array.to_pylist()]
