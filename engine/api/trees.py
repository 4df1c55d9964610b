"""Connection trees: `connect`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any

from wgsdb.arguments import check_choice, fraction, is_many, not_negative, offers, whole_number
from wgsdb.handle import Handle
from wgsdb.planning.filters import view
from wgsdb.planning.indexes import covers, find_index
from wgsdb.planning.names import kind_codes
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.trees.plan import METHODS, plan_trees
from wgsdb.records import Id
from wgsdb.results.answers import Answer, Answers
from wgsdb.results.ranked import Ranked
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import EDGE_KIND
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.view import Graph

Terminal = Id | Iterable[Id]


# How each option of a method is checked.
_OPTIONS: dict[str, Callable[[Graph, Any], Any]] = {
    "taxonomy": lambda graph, kinds: kind_codes(graph.reader, EDGE_KIND, kinds),
    "epsilon": lambda graph, value: not_negative("epsilon", value),
    "max_memory": lambda graph, value: whole_number("max_memory", value),
}


@dataclass
class Tree(Answer):
    """A tree that joins terminals. `terminals` are those of its nodes that serve one.

    `lower_bound` is proven: no tree for the same terminals costs less.
    """

    lower_bound: Any = 0
    terminals: list[Id] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        own = {"lower_bound": self.lower_bound, "terminals": list(self.terminals)}
        return super().to_dict() | own


class TreeQueries(Handle):
    @offers(METHODS)
    def connect(
        self,
        terminals: Iterable[Terminal] | None = None,
        k: int | None = 1,
        *,
        method: str = "auto",
        balance: float = 0,
        timeout: float | None = None,
        **options: Any,
    ) -> Ranked[Tree]:
        """The `k` cheapest trees that join `terminals`, ignoring direction.

        A terminal is an id, or a list or set of ids of which the tree must hold one. With no
        terminals, those of the loaded SteinLib or PACE file are joined. A tree costs
        `balance` times the costs of its nodes plus `1 - balance` times those of its edges.
        `options` are the filters that every query takes, and the method's own.
        """
        check_choice("method", method, METHODS)
        k = None if k is None else whole_number("k", k)
        balance = fraction("balance", balance)
        own = _take_options(method, options)
        filters: Any = options
        with self._read(timeout) as reader:
            graph = view(
                reader, filters, undirected=True, edge_share=1 - balance, node_share=balance
            )
            if terminals is None:
                terminals = reader.catalog.meta.get("terminals", ())
            groups = terminal_groups(reader, terminals)
            graph = graph.exempting(node for group in groups for node in group)
            outcome = Outcome(exact=False)
            trees = plan_trees(
                graph, groups, k, outcome, method, **method_options(graph, method, own)
            )
            return Ranked(reader, _answers(graph, groups, trees), k, outcome)


def method_options(graph: Graph, method: str, given: dict[str, Any]) -> dict[str, Any]:
    """What `plan_trees` takes for a method: the user's options, checked, and its index."""
    options = {name: _OPTIONS[name](graph, value) for name, value in given.items()}
    if METHODS[method].indexed:
        covers(graph, method, required=True)
        if graph.node_share:
            raise QueryError(f"the {method} index cannot serve balance; use another method")
        catalog = graph.reader.catalog
        options["index"] = find_index(catalog, method, str(graph.weight), required=True)
    return options


def _answers(
    graph: Graph, groups: list[list[int]], trees: Iterator[tuple[Found, float]]
) -> Iterator[Tree]:
    answers, key = Answers(graph), graph.tables.ids.key
    members = dict.fromkeys(node for group in groups for node in group)
    for found, bound in trees:
        held = set(found.nodes)
        terminals = [key(node) for node in members if node in held]
        yield answers.make(Tree, found, lower_bound=bound, terminals=terminals)


def _take_options(method: str, options: dict[str, Any]) -> dict[str, Any]:
    """Remove the method's own options, which leaves the filters."""
    own = {name: options.pop(name) for name in METHODS[method].options if name in options}
    for name in options:
        if takers := [other for other, entry in METHODS.items() if name in entry.options]:
            raise QueryError(f"{name} is an option of method {' or '.join(map(repr, takers))}")
    return {name: value for name, value in own.items() if value is not None}


def terminal_groups(reader: Reader, terminals: Any) -> list[list[int]]:
    """The node numbers of each terminal. Sets are put in an order that is the same every time."""
    if not is_many(terminals):
        raise QueryError(f"terminals must be a list of ids or of groups, got {terminals!r:.200}")
    number = tables_of(reader).number
    groups = [
        sorted(map(number, terminal)) if is_many(terminal) else [number(terminal)]
        for terminal in terminals
    ]
    if not groups:
        raise QueryError("no terminals: name at least one node to connect")
    if [] in groups:
        raise QueryError(f"terminal {groups.index([]) + 1} is a group with no node in it")
    return sorted(groups) if isinstance(terminals, Set) else groups
