"""Answers: a cost, nodes and edges. They hold all their data, and outlive the database."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar, cast

from wgsdb.display import Line, counted, figure, jsonable, plain, printable
from wgsdb.query.core.found import Found
from wgsdb.records import Edge, Id, Node, Records
from wgsdb.results import forms
from wgsdb.storage.file.catalog import WEIGHT
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.view import Graph

# A notebook shows no picture of more nodes than this.
NOTEBOOK_NODES = 1000


@dataclass
class Answer:
    """A piece of the graph. `details` has the `Node` of each id in `nodes`.

    `directed` tells whether the query followed direction, and `weight` names the column or
    expression that it added up.
    """

    cost: Any
    nodes: list[Id]
    edges: list[Edge]
    details: dict[Id, Node] = field(repr=False, compare=False)
    directed: bool = field(repr=False)
    weight: str = field(repr=False)

    # `Answers.make` sets these: whether the file has direction, and a second name for the weight;
    # under an expression, what each edge cost; and `_rows`, in place of `edges` and `details`.
    _stored_directed = _weight_is_named = False
    _costs = cast("Mapping[int, float | None] | None", None)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            rows = self.__dict__.get("_rows")
            if rows is None or name not in ("edges", "details"):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return self.__dict__.setdefault(name, rows.edges() if name == "edges" else rows.nodes())

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"edges": self.edges, "details": self.details}
        state.pop("_rows", None)
        return state

    def to_dict(self) -> dict[str, Any]:
        """The answer as lists and dicts, as the shell's `--json` prints it."""
        shown = (field.name for field in fields(self) if field.repr and field.name != "cost")
        return {"cost": self.cost} | {name: jsonable(getattr(self, name)) for name in shown}

    def to_networkx(self) -> Any:
        """A NetworkX graph with every attribute; a multigraph only if edges are parallel."""
        from wgsdb.io.export.networkx_answers import to_networkx

        graph = to_networkx([self], self.directed)
        graph.graph["cost"] = self.cost
        return graph

    def to_pandas(self, table: str = "edges") -> Any:
        """The `"edges"` or the `"nodes"` as a DataFrame, with a column for each attribute.

        Among nodes, `terminal` marks those that the query asked for, and `match` what each matches.
        """
        return forms.to_pandas([self], table, ranked=False)

    def to_text(self) -> str:
        """The facts as plain lines: each node once by its name, each edge once as it is stored."""
        return forms.to_text([self])

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, verbatim: bool = False
    ) -> dict[str, Any]:
        """Write it as `Database.export` writes a graph, with the marks of `to_pandas`."""
        return forms.export([self], path, format, verbatim)

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write a picture. The name's ending picks the format: `.svg`, `.dot` or `.html`."""
        from wgsdb.draw.pictures import write

        write([self], path)

    def outline(self) -> list[Line]:
        """The lines of `str(answer)`, each a list of `(role, text)`, for showing in colour."""
        from wgsdb.draw.outline import tree_lines

        return [[("heading", self._headline())], *tree_lines(self)]

    def __str__(self) -> str:
        return plain(self.outline())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_svg_(self) -> str | None:
        from wgsdb.draw.svg import render

        return render([self]) if len(self.nodes) <= NOTEBOOK_NODES else None

    # The rest is what text and pictures ask of an answer. A kind of answer may override it.

    @property
    def _arrows(self) -> bool:
        return self.directed or self._stored_directed

    def _headline(self) -> str:
        is_named = self.edges and (self._costs is not None or self.weight in self.edges[0].attrs)
        cost = named_cost(self.cost, self.weight) if is_named else figure(self.cost)
        headline = f"cost {cost}, {counted(len(self.edges), 'edge')}"
        bound = getattr(self, "lower_bound", None)
        if bound is None:
            return headline
        if bound >= self.cost:
            return f"{headline}, proven best"
        if bound <= 0:
            return f"{headline}, not proven best"
        gap = 100 * (self.cost - bound) / self.cost
        return f"{headline}, lower bound {figure(bound)} (gap {gap:.3g}%)"

    def _edge_label(self, edge: Edge, digits: int = 12) -> str:
        """What the edge adds to the cost, and its kind or else a short text that tells it apart."""
        cost = edge.weight if self.weight == "weight" else edge.attrs.get(self.weight)
        if self._costs is not None:
            cost = self._costs[edge.id]
        texts = (text for text in edge.attrs.values() if isinstance(text, str) and len(text) <= 12)
        return f"{figure(cost, digits)} {figure(edge.kind or next(texts, None))}".strip()

    def _marks(self) -> dict[Id, list[str]]:
        """The nodes that the query asked for, each with the keywords or steps that it serves."""
        matches = getattr(self, "matches", {})
        if not isinstance(matches, Mapping):
            matches = {f"step {step}": id for step, id in enumerate(matches)}
        marks: dict[Id, list[str]] = {id: [] for id in getattr(self, "terminals", ())}
        for name, id in matches.items():
            marks.setdefault(id, []).append(name)
        return marks

    def _ends(self) -> dict[Id, list[str]]:
        """Of a path, what stands for marks where its order does not show."""
        return {}

    def _start(self) -> Id | None:
        """The node that a picture must grow from, if there is one."""
        steps = getattr(self, "matches", None)
        return steps[0] if isinstance(steps, list) else None

    @classmethod
    def _overview(cls, answers: Sequence[Any]) -> str | None:
        """An SVG document that stands for a ranked result as a whole, such as a plot."""
        return None


@dataclass
class Path(Answer):
    """A path: `nodes` and `edges` are in order from the source to the target."""

    def outline(self) -> list[Line]:
        from wgsdb.draw.outline import path_lines

        return [[("heading", self._headline())], *path_lines(self)]

    def _ends(self) -> dict[Id, list[str]]:
        return {self.nodes[-1]: ["end"], self.nodes[0]: ["start"]}

    def _start(self) -> Id:
        return self.nodes[0]


@dataclass
class Neighborhood(Answer):
    """Some nodes, the `seeds` first, and every usable edge among them.

    `cost` is the sum of those edges' weights.
    """

    seeds: list[Id] = field(default_factory=list)

    def _headline(self) -> str:
        return f"{counted(len(self.nodes), 'node')}, {counted(len(self.edges), 'edge')}"

    def _marks(self) -> dict[Id, list[str]]:
        return {id: [] for id in self.seeds}


def named_cost(cost: Any, name: str) -> str:
    """A sum, and the column or expression that was added up."""
    is_constant = name.replace(".", "", 1).isdecimal()
    return f"{figure(cost)} ({printable(name)}{' per edge' * is_constant})"


A = TypeVar("A", bound=Answer)


class Answers:
    """Turns one query's `Found`s into answers."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._records = graph.reader.view(Records)

    def make(self, kind: type[A], found: Found, **own: Any) -> A:
        """An answer of class `kind`. Its `own` fields may replace the common ones."""
        graph, rows = self._graph, self._records.copy(found.nodes, found.edges)
        common: dict[str, Any] = {
            "cost": graph.cost(found.cost),
            "nodes": list(rows.ids),
            "edges": None,
            "details": None,
            "directed": graph.directed,
            "weight": graph.weight_name,
        }
        answer = kind(**common | own)
        state = vars(answer)
        for name in ("edges", "details"):
            if state[name] is None:
                del state[name]
        catalog = graph.reader.catalog
        state.update(
            _rows=rows,
            _stored_directed=catalog.directed,
            _weight_is_named=WEIGHT in catalog.aliases.values(),
        )
        if isinstance(graph.weight, Cost):
            state["_costs"] = dict(zip(found.edges, graph.edge_weights(found.edges), strict=True))
        return answer
