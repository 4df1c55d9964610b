"""Answers: a cost, nodes and edges. They hold all their data, and outlive the database."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeVar

from wgsdb.query.found import Found
from wgsdb.records import Edge, Id, Node, Records
from wgsdb.storage.graph import Graph


@dataclass
class Answer:
    """A piece of the graph. `details` has the `Node` of each id in `nodes`.

    `directed` tells whether the query followed direction, and `weight` names the column that
    it added up.
    """

    cost: Any
    nodes: list[Id]
    edges: list[Edge]
    details: dict[Id, Node] = field(repr=False, compare=False)
    directed: bool = field(repr=False)
    weight: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "cost": self.cost,
            "nodes": list(self.nodes),
            "edges": [edge.to_dict() for edge in self.edges],
        }

    def __str__(self) -> str:
        lines = [f"{edge.source} - {edge.target} ({edge.weight})" for edge in self.edges]
        return "\n".join([f"cost {self.cost}", *(lines or map(str, self.nodes))])


@dataclass
class Path(Answer):
    """A path: `nodes` and `edges` are in order from the source to the target."""


A = TypeVar("A", bound=Answer)


class Answers:
    """Turns one query's `Found`s into answers, reading each node and edge once."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._records = graph.reader.view(Records)
        self._nodes: dict[int, Node] = {}
        self._edges: dict[int, Edge] = {}

    def make(self, kind: type[A], found: Found, **fields: Any) -> A:
        """An answer of class `kind`. `fields` are its own, and may replace the common ones."""
        graph, nodes, edges = self._graph, self._nodes, self._edges
        for number in set(found.nodes).difference(nodes):
            nodes[number] = self._records.node(number)
        for id in set(found.edges).difference(edges):
            edges[id] = self._records.edge(id)
        details = {node.id: node for node in map(nodes.__getitem__, found.nodes)}
        common: dict[str, Any] = {
            "cost": graph.cost(found.cost),
            "nodes": list(details),
            "edges": list(map(edges.__getitem__, found.edges)),
            "details": details,
            "directed": graph.directed,
            "weight": (graph.weight or "weight").removeprefix("edge."),
        }
        return kind(**common | fields)
