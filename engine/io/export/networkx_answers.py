"""Answers as a NetworkX graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wgsdb.draw.drawable import Drawable
from wgsdb.extras import require
from wgsdb.records import Edge, Node


def to_networkx(answers: Sequence[Drawable], directed: bool) -> Any:
    """The union of the answers. In a multigraph an edge's key is its id."""
    nx = require("networkx")
    edges = {edge.id: edge for answer in answers for edge in answer.edges}
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for answer in answers:
        graph.add_nodes_from(
            (id, _data(n, "kind", "text", "cost")) for id, n in answer.details.items()
        )
    graph.add_edges_from(
        (edge.source, edge.target, id, _data(edge, "id", "weight", "kind"))
        for id, edge in edges.items()
    )
    simple = nx.DiGraph(graph) if directed else nx.Graph(graph)
    return simple if simple.number_of_edges() == len(edges) else graph


def _data(record: Node | Edge, *fields: str) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in fields}
    return {name: value for name, value in values.items() if value not in (None, "")} | record.attrs
