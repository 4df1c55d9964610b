"""Graphs in the forms that peers take, and queries drawn from them."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import compute, csv

import wgsdb
from wgsdb.tools.bench._harness import Array, scipy_matrix
from wgsdb.tools.bench._timing import Side
from wgsdb.tools.experiments import FAMILIES, Query, Settings
from wgsdb.tools.experiments.workloads import Sampler
from wgsdb.tools.generate import Recipe

COLUMNS = ("source", "target", "weight")


class Dijkstra:
    """SciPy's search, on a database's graph in memory."""

    def __init__(self, db: wgsdb.Database, weight: str = "weight", directed: bool = True) -> None:
        from scipy.sparse.csgraph import dijkstra

        matrix, self.ids = db.to_scipy(weight)
        if not directed and db.info()["directed"]:
            arcs = matrix.tocoo()
            matrix = scipy_matrix(arcs.row, arcs.col, arcs.data)
            matrix.resize((len(self.ids), len(self.ids)))
        self.matrix, self.search = matrix.astype(float), dijkstra
        self.rows = {id: row for row, id in enumerate(self.ids)}

    def __call__(self, source: wgsdb.Id, *_: Any) -> Any:
        """The distances from a query's first node, by row."""
        return self.search(self.matrix, indices=self.rows[source])


def networkx_of(db: wgsdb.Database) -> Any:
    """An undirected graph of weights alone, with the lightest of parallel edges."""
    import networkx as nx

    edges, graph = db.to_arrow().sort_by([("weight", "descending")]), nx.Graph()
    graph.add_weighted_edges_from(zip(*(edges[name].to_pylist() for name in COLUMNS), strict=True))
    return graph


def edge_table(recipe: Recipe) -> pa.Table:
    return pa.Table.from_batches(recipe.edge_batches())


def edge_arrays(recipe: Recipe) -> list[Array]:
    return [column.to_numpy() for column in edge_table(recipe).select(COLUMNS).columns]


def edge_rows(recipe: Recipe) -> list[tuple[Any, ...]]:
    return list(zip(*(column.tolist() for column in edge_arrays(recipe)), strict=True))


def with_text_ids(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        columns = dict(zip(batch.schema.names, batch.columns, strict=True))
        for name in columns.keys() & {"id", "source", "target"}:
            columns[name] = compute.binary_replace_slice(columns[name].cast("str"), 0, 0, "node-")
        yield pa.record_batch(columns)


def write_csv(path: Path, batches: Iterable[pa.RecordBatch], **options: Any) -> Path:
    """Write a batch at a time."""
    first = next(batches := iter(batches))
    written = csv.WriteOptions(quoting_style="none", **options)
    with csv.CSVWriter(path, first.schema, write_options=written) as file:
        for batch in chain([first], batches):
            file.write(batch)
    return path


def drawn(db: wgsdb.Database, family: str, count: int, **settings: Any) -> list[Query]:
    """The queries that an experiment on the family would ask."""
    chosen = Settings(**settings)
    with db.view(weight="1") as graph:
        sampler = Sampler(db, graph, chosen.seed)
        return [FAMILIES[family].workload(sampler, chosen) for _ in range(count)]


def node_groups(db: wgsdb.Database, count: int, size: int = 2) -> list[list[wgsdb.Id]]:
    """Groups of different random nodes."""
    return [query.arguments[0] for query in drawn(db, "steiner", count, terminals=size)]


def whole(query: Callable[..., Any], **keywords: Any) -> Callable[..., Any]:
    """A query that finds all its answers before it returns, where it would be lazy."""

    def ask(*arguments: Any) -> Any:
        result = query(*arguments, **keywords)
        if isinstance(result, wgsdb.Ranked):
            len(result)
        return result

    return ask


def pages_read(db: wgsdb.Database, ask: Side, queries: Any, index: str | None = None) -> list[int]:
    """How many pages each query reads: in all, or of one index."""
    counts = []
    for query in queries:
        with db.measure() as io:
            ask(*query)
        counts.append(io.pages if index is None else io.by_structure.get(index, 0))
    return counts
