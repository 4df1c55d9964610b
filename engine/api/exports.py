"""Handing the graph to other libraries and programs. Each call reads one snapshot."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from wgsdb.arguments import check_choice
from wgsdb.extras import require
from wgsdb.handle import Handle
from wgsdb.planning.filters import Params, condition
from wgsdb.planning.names import cost_column
from wgsdb.records import Id
from wgsdb.storage.progress import Progress, silent


class Adjacency(NamedTuple):
    """A SciPy sparse `matrix`, and the `ids` of its rows and columns. `load` takes one too."""

    matrix: Any
    ids: list[Id]


class Exports(Handle):
    def export(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        verbatim: bool = False,
        progress: Progress | None = None,
    ) -> dict[str, Any]:
        """Write the graph as `"csv"`, `"parquet"`, `"graphml"`, `"dot"` or `"geojson"`.

        The name's ending shows the format, and `.gz` packs it. A file appears whole or not at
        all, and replaces one of its name. For
        `NAME.csv` or `NAME.parquet`, the nodes go in `NAME.nodes.csv` and the types in
        `NAME.csv.json`, from which `load(path)` makes the same graph again. Unless `verbatim`,
        CSV text that a spreadsheet would run gets an apostrophe, which `load` takes off.

        Returns the `format`, the `files`, and counts of `nodes`, `edges` and `guarded` cells.
        """
        from wgsdb.io.export.files import export
        from wgsdb.io.export.stored_tables import stored_graph

        with self._read() as reader:
            graph = stored_graph(reader)
            return export(graph, path, format, verbatim, progress or silent, self.file)

    def to_networkx(self, *, multigraph: bool | None = None) -> Any:
        """The graph in NetworkX, with every attribute.

        It is a multigraph, whose keys are the edges' ids, if asked or if edges are parallel.
        """
        from wgsdb.io.export.objects import to_networkx

        with self._read() as reader:
            return to_networkx(reader, multigraph)

    def to_arrow(
        self,
        table: str = "edges",
        *,
        edge_ids: bool = False,
        where: str | None = None,
        params: Params = None,
    ) -> Any:
        """The `"edges"` or `"nodes"` as an Arrow table. `edge_ids` adds the edges' own ids.

        `where` is a condition over the table's own rows.
        """
        return self._converted(table, edge_ids, where, params, lambda rows: rows.whole())

    def to_pandas(
        self,
        table: str = "edges",
        *,
        edge_ids: bool = False,
        where: str | None = None,
        params: Params = None,
    ) -> Any:
        """The table of `to_arrow` as a pandas DataFrame."""
        from wgsdb.io.export.objects import to_pandas

        return self._converted(table, edge_ids, where, params, to_pandas)

    def to_polars(
        self,
        table: str = "edges",
        *,
        edge_ids: bool = False,
        where: str | None = None,
        params: Params = None,
    ) -> Any:
        """The table of `to_arrow` as a Polars DataFrame."""
        return require("polars").from_arrow(
            self.to_arrow(table, edge_ids=edge_ids, where=where, params=params)
        )

    def to_numpy(
        self,
        table: str = "edges",
        *,
        edge_ids: bool = False,
        where: str | None = None,
        params: Params = None,
    ) -> Any:
        """The table of `to_arrow` as a NumPy structured array, with a field for each column."""
        from wgsdb.io.export.objects import to_numpy

        return self._converted(table, edge_ids, where, params, to_numpy)

    def to_scipy(self, weight: str = "weight", *, merge: str = "min") -> Adjacency:
        """The adjacency matrix of a column, as `(matrix, ids)`: a CSR array and the sorted ids.

        Parallel edges are folded by `merge`: `"min"`, `"max"` or `"sum"`. A weight of 0 is a
        stored entry, and an edge with no value is left out.
        """
        from wgsdb.io.export.objects import MERGES, to_scipy

        check_choice("merge", merge, MERGES)
        with self._read() as reader:
            return Adjacency(*to_scipy(reader, cost_column(reader.catalog, weight), merge))

    def _converted(
        self, table: str, edge_ids: bool, where: str | None, params: Params, convert: Any
    ) -> Any:
        from wgsdb.io.export.stored_tables import GraphTable

        check_choice("table", table, ("edges", "nodes"))
        with self._read() as reader:
            chosen = condition(reader, "where", where, table.removesuffix("s"), params)
            return convert(GraphTable(reader, table, edge_ids, chosen))
