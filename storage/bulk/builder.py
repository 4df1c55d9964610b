"""Building the stored graph from batches of nodes and edges, on top of what is there.

Everything goes to new arrays, so the old graph stays whole until the writer commits.
Cost: linear in the old graph and the new rows together.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.bulk.arrow import intern
from wgsdb.storage.bulk.clustering import local_order
from wgsdb.storage.bulk.column import BLOCK, NO_INT, ColumnBuilder, as_arc_weights, removed_edges
from wgsdb.storage.bulk.lists import ArcSorter, write_groups
from wgsdb.storage.bulk.parallel_edges import merge_parallel
from wgsdb.storage.containers.scratch import Chunk, Scratch
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.catalog import MAX_COLUMNS, NODE_KIND, WEIGHT
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.adjacency import INCOMING, OUTGOING
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.packing import ENDS, record_blocks, write_records
from wgsdb.storage.graph.tables import (
    EDGE_ENDS,
    IDS,
    MAX_EDGES,
    MAX_NODES,
    NODES_BY_KIND,
    REMOVED_NODES,
    tables_of,
)
from wgsdb.storage.progress import Progress, silent

ORDERS = ("clustered", "input", "random")


class Repeats(NamedTuple):
    loops: int
    parallel: int


class GraphBuilder:
    """Takes Arrow arrays. Ids are int64 or text, and never null.

    An attribute is int64, float64, a microsecond timestamp, text, or binary (values packed by
    `pack_value`); null means no value. `weight`, `cost`, `kind` and `text` go by those names.
    An attribute that is always the very same array as `weight` becomes its alias.
    """

    def __init__(self, writer: Writer, progress: Progress = silent) -> None:
        self._writer = writer
        self._progress = progress
        self.scratch = Scratch(writer.path)
        self.ids = Interner(self.scratch)
        self._columns: dict[str, ColumnBuilder] = {}
        self._ends: list[Chunk] = []
        self._copy_stored()

    @property
    def edge_rows(self) -> int:
        """The id of the next edge."""
        return self._writer.catalog.edge_rows

    def add_nodes(self, ids: pa.Array, attributes: Mapping[str, pa.Array]) -> NDArray[np.uint32]:
        """Add or update nodes. Returns their numbers, which hold until `finish`."""
        numbers = self._numbered(intern(self.ids, ids))
        self.add_attributes("node.", self.scratch.keep(numbers), attributes)
        return numbers

    def add_edges(
        self, sources: pa.Array, targets: pa.Array, attributes: Mapping[str, pa.Array]
    ) -> NDArray[np.uint32]:
        """Add edges, and the nodes that they name. Without a `weight` attribute they weigh 1.

        Returns the numbers of each edge's two ends.
        """
        catalog = self._writer.catalog
        if catalog.edge_rows + len(sources) > MAX_EDGES:
            raise InputError(f"a database holds at most {MAX_EDGES:,} edges")
        ends = self._numbered(intern(self.ids, sources, targets))
        self._ends.append(self.scratch.keep(ends))
        self.add_attributes("edge.", catalog.edge_rows, attributes)
        catalog.edge_rows += len(sources)
        catalog.edges += len(sources)
        return ends

    def finish(self, directed: bool, merge: str | None = None, order: str = "clustered") -> Repeats:
        """Write everything out. Counts among the new edges.

        `merge` (min, max or sum) folds all parallel edges, stored ones too. The first load
        lays its nodes out in one of `ORDERS`; after that they keep their numbers.
        """
        writer, catalog = self._writer, self._writer.catalog
        is_first = not catalog.node_rows
        catalog.directed = directed
        catalog.node_rows = len(self.ids)
        catalog.nodes = catalog.node_rows - int(np.count_nonzero(self._removed))
        self.ids.drop_tables()
        ends = self.scratch.join(self._ends, 2 * catalog.edge_rows, np.uint32)
        renumber = self._node_numbers(ends, order) if is_first else None
        if renumber is not None:
            for start in range(0, len(ends), BLOCK):
                ends[start : start + BLOCK] = renumber[ends[start : start + BLOCK]]
        catalog.columns, catalog.aliases = {}, {}
        weights, removed = self._write_weights(ends, merge)
        with ArcSorter(writer, self.scratch, OUTGOING, ends, weights) as outgoing:
            self.ids.save(writer, IDS, renumber)
            del self.ids
            self._write_columns(renumber, removed)
            writer.drop(REMOVED_NODES)
            writer.append(REMOVED_NODES, self._removed)
            write_records(
                writer, EDGE_ENDS, ENDS, lambda: [ends], [catalog.node_rows.bit_length()] * 2
            )
            outgoing.write(self._progress)
        writer.drop(INCOMING)
        if directed:
            with ArcSorter(writer, self.scratch, INCOMING, ends, weights) as incoming:
                incoming.write(self._progress)
        writer.changes.rewritten = True
        return Repeats(outgoing.loops, outgoing.parallel)

    def _node_numbers(self, ends: NDArray[np.uint32], order: str) -> NDArray[np.uint32] | None:
        """A new number for each node, or None to keep the order in which they came."""
        assert order in ORDERS
        if order == "random":  # Seeded, so that an experiment can be repeated.
            numbers = self.scratch.zeros(len(self.ids), np.uint32)
            for start in range(0, len(numbers), BLOCK):
                numbers[start : start + BLOCK] = np.arange(start, min(start + BLOCK, len(numbers)))
            np.random.default_rng(0).shuffle(numbers)
            return numbers
        return local_order(self.scratch, ends, len(self.ids)) if order == "clustered" else None

    def _copy_stored(self) -> None:
        reader = self._writer.reader
        catalog = reader.catalog
        self.ids.copy_all(tables_of(reader).ids)
        removed = reader.array(REMOVED_NODES)
        self._removed = np.frombuffer(removed.read(0, removed.size), np.uint8).copy()
        for block in record_blocks(reader, EDGE_ENDS, ENDS):
            self._ends.append(self.scratch.keep(np.frombuffer(memoryview(block), np.uint32)))
        for name, info in catalog.columns.items():
            column = self._column(name)
            rows = catalog.node_rows if name.startswith("node.") else catalog.edge_rows
            column.pieces += column.copy(Column(reader, name), rows)
            self._writer.drop(info.array)
        for alias, name in catalog.aliases.items():
            self._column(alias).pieces += self._columns[name].pieces

    def _column(self, name: str) -> ColumnBuilder:
        if name not in self._columns:
            if len(self._columns) >= MAX_COLUMNS:
                raise InputError(f"a database holds at most {MAX_COLUMNS:,} columns")
            self._columns[name] = ColumnBuilder(self._writer, self.scratch, name)
        return self._columns[name]

    def _numbered(self, numbers: NDArray[np.uint32]) -> NDArray[np.uint32]:
        if len(self.ids) > MAX_NODES:
            raise InputError(f"a database holds at most {MAX_NODES:,} nodes")
        if len(self._removed):
            self._removed[numbers[numbers < len(self._removed)]] = False
        return numbers

    def add_attributes(
        self, table: str, rows: int | Chunk, attributes: Mapping[str, pa.Array]
    ) -> None:
        """Set attributes of `"edge."` rows from an id on, or of the `"node."` rows listed."""
        weights = attributes.get("weight") if table == "edge." else None
        shared = [] if weights is None else self._columns[WEIGHT].encode(rows, weights)
        for name, array in attributes.items():
            if array is weights:
                self._column(table + name).pieces += shared
            elif array.null_count < len(array):
                column = self._column(table + name)
                column.pieces += column.encode(rows, array)

    def _write_weights(
        self, ends: NDArray[np.uint32], merge: str | None
    ) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
        """Returns the weights as arcs hold them, and the edges that are or were removed."""
        catalog, column = self._writer.catalog, self._columns[WEIGHT]
        type, values = column.gather(catalog.edge_rows, None)
        if merge == "sum" and type == "time":
            raise InputError("the weights are times, which cannot be merged by sum")
        if merge is not None:
            catalog.edges -= merge_parallel(self.scratch, catalog, ends, values, merge)
        removed = removed_edges(ends if catalog.edges < catalog.edge_rows else ends[:0])
        catalog.columns[WEIGHT] = column.store(type, values, removed)
        return as_arc_weights(values), removed

    def _write_columns(
        self, renumber: NDArray[np.uint32] | None, removed: NDArray[np.intp]
    ) -> None:
        catalog = self._writer.catalog
        others = {name: column for name, column in self._columns.items() if name != WEIGHT}
        for done, (name, column) in enumerate(others.items()):
            self._progress("writing columns", done, len(others))
            if self._is_the_weight(column):
                catalog.aliases[name] = WEIGHT
                continue
            if name.startswith("node."):
                type, values = column.gather(catalog.node_rows, renumber)
                catalog.columns[name] = column.store(type, values)
            else:
                type, values = column.gather(catalog.edge_rows, None)
                catalog.columns[name] = column.store(type, values, removed)
            if name == NODE_KIND and column.names is not None:
                nodes = np.flatnonzero(values != NO_INT).astype(np.uint32)
                kinds = values[nodes].astype(np.uint32)
                write_groups(
                    self._writer, self.scratch, NODES_BY_KIND, kinds, nodes, len(column.names)
                )
        self._columns.clear()

    def _is_the_weight(self, column: ColumnBuilder) -> bool:
        """Whether it equals the weight on every edge, so that none merely defaults to 1."""
        if not column.pieces or column.pieces != self._columns[WEIGHT].pieces:
            return False
        return sum(piece.size for piece in column.pieces) == self._writer.catalog.edge_rows
