"""NetworkX's four classes of graph."""

from __future__ import annotations

from typing import Any

from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.rows import Rows
from wgsdb.storage.errors import InputError


def read(graph: Any, load: Load) -> None:
    load.declare(graph.is_directed(), "the graph")
    with Rows(load, "nodes", "the graph", "node") as nodes:
        for place, (id, attrs) in enumerate(graph.nodes(data=True), 1):
            if isinstance(id, tuple):
                raise InputError(
                    f"the node {shown(id)} is not an id, which is an integer or text; "
                    "networkx.relabel_nodes(graph, str) makes it one"
                )
            if isinstance(id, int) and str(id) in graph:
                raise InputError(f"the nodes {id} and '{id}' would be one node; rename one of them")
            nodes.node(place, id, attrs)
    with Rows(load, "edges", "the graph", "edge") as edges:
        for place, (source, target, attrs) in enumerate(graph.edges(data=True), 1):
            edges.edge(place, source, target, attrs)
