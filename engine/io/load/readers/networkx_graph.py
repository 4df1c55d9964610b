"""NetworkX's four classes of graph, and their views of nodes and edges.

As in NetworkX, an edge weighs its `weight`, or else 1, and text is text.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from wgsdb.io.load.infer.notation import Cells
from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.readers.iterables import read as read_rows
from wgsdb.io.load.rows import Rows
from wgsdb.storage.errors import InputError


def read(given: Any, load: Load) -> None:
    sort = type(given).__name__
    if load.format == "networkx":
        _add_nodes(given, load)
        _add_edges(given.edges(data=True), given.is_directed(), load)
    elif load.role == "edges" and sort.endswith("EdgeView"):
        _add_edges(given(data=True), sort.startswith(("Out", "In")), load)
    else:
        load.format = "rows"
        read_rows(given, load)


def _add_nodes(graph: Any, load: Load) -> None:
    with Rows(load, "nodes", "the graph", "node", cells=Cells.TYPED) as nodes:
        for place, (id, attrs) in enumerate(graph.nodes(data=True), 1):
            if isinstance(id, tuple):
                raise InputError(
                    f"the node {shown(id)} is not an id, which is an integer or text; "
                    "networkx.relabel_nodes(graph, str) makes it one"
                )
            if isinstance(id, int) and str(id) in graph:
                raise InputError(f"the nodes {id} and '{id}' would be one node; rename one of them")
            nodes.node(place, id, attrs)


def _add_edges(items: Iterable[Any], directed: bool, load: Load) -> None:
    with Rows(load, "edges", "the graph", "edge", cells=Cells.TYPED) as edges:
        edges.parts.guesses = False
        edges.declare(directed)
        for place, (source, target, attrs) in enumerate(items, 1):
            edges.edge(place, source, target, attrs)
