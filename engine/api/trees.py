"""Connection trees: `connect`, and the planner that keyword search shares with it."""

from __future__ import annotations

import importlib
import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wgsdb.arguments import check_choice, whole_number
from wgsdb.handle import Handle
from wgsdb.planning.filters import kind_codes, view
from wgsdb.planning.indexes import find_index
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.trees.proof import Proof
from wgsdb.records import Id
from wgsdb.results.answers import Answer, Answers
from wgsdb.results.ranked import Outcome, Ranked
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import COST, EDGE_KIND, IndexInfo
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.filters import EVERYTHING
from wgsdb.storage.graph.view import Graph

Terminal = Id | Iterable[Id]


class Method(NamedTuple):
    """The generator of a method's name, in `module` of `wgsdb.query.trees`.

    `options` maps each keyword that it takes to a function of the graph and the user's value,
    which checks the value and gives what the generator gets.
    """

    module: str
    options: Mapping[str, Callable[[Graph, Any], Any]] = {}
    # Whether its first tree is a cheapest one, unless time ran out.
    optimal: bool = False
    # Whether it takes a `Proof` to fill in.
    proves: bool = False
    # Whether it takes the `index` of its own name.
    indexed: bool = False


def _taxonomy(graph: Graph, kinds: Any) -> frozenset[int]:
    return kind_codes(graph.reader, EDGE_KIND, kinds)


def _epsilon(graph: Graph, epsilon: Any) -> float:
    if not (hasattr(epsilon, "__float__") and 0 <= epsilon < math.inf):
        raise QueryError(f"epsilon must be a number, 0 or more, got {epsilon!r}")
    return float(epsilon)


def _max_memory(graph: Graph, size: Any) -> int:
    return whole_number("max_memory", size)


METHODS = {
    "auto": Method("solver.driver", {"max_memory": _max_memory}, proves=True),
    "exact": Method("solver.driver", {"max_memory": _max_memory}, proves=True),
    "star": Method("star.driver", {"taxonomy": _taxonomy, "epsilon": _epsilon}),
    "dnh": Method("baselines"),
    "dpbf": Method("baselines", optimal=True),
    "banks1": Method("baselines"),
    "banks2": Method("baselines"),
    "blinks": Method("baselines", indexed=True),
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
        if not (hasattr(balance, "__float__") and 0 <= balance <= 1):
            raise QueryError(f"balance must be a number from 0 to 1, got {balance!r}")
        own = _take_options(method, options)
        filters: Any = options
        with self._read(timeout) as reader:
            graph = view(
                reader, filters, undirected=True, edge_share=1 - balance, node_share=balance
            )
            if terminals is None:
                terminals = reader.catalog.meta.get("terminals", ())
            groups = terminal_groups(graph, terminals)
            outcome = Outcome(exact=False)
            trees = plan_trees(graph, groups, k, outcome, method, **own)
            return Ranked(reader, _answers(graph, groups, trees), k, outcome)


def plan_trees(
    graph: Graph,
    groups: Sequence[Sequence[int]],
    k: int | None,
    outcome: Outcome,
    method: str = "auto",
    names: Sequence[str] | None = None,
    **options: Any,
) -> Iterator[tuple[Found, float]]:
    """Trees that hold a node of each group, cheapest first, each with a proven lower bound.

    `graph` ignores direction. Groups may repeat, overlap and hold nodes that it filters out.
    `outcome` is kept up to date; its `reason` calls the groups by `names`, or by their ids.
    """
    check_choice("method", method, METHODS)
    options = {name: METHODS[method].options[name](graph, options[name]) for name in options}
    if METHODS[method].indexed:
        options["index"] = _whole_graph_index(graph, method)
    graph.reader.ran(method)
    named: dict[tuple[int, ...], int] = {}
    for position, group in enumerate(groups):
        named.setdefault(tuple(dict.fromkeys(filter(graph.admits, group))), position)

    def name(group: Sequence[int]) -> str:
        position = named[tuple(group)]
        return names[position] if names else _describe(graph, groups[position])

    if () in named:
        outcome.exact, outcome.reason = True, f"no tree: the filter leaves out {name(())}"
        return iter(())
    return _trees(graph, [*map(list, named)], k, outcome, method, options, name)


def _trees(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    outcome: Outcome,
    method: str,
    options: dict[str, Any],
    name: Callable[[Sequence[int]], str],
) -> Iterator[tuple[Found, float]]:
    refuse_negative(graph, (node for group in groups for node in group))
    if len(groups) == 1:
        outcome.exact = True
        cost, node = min((_node_cost(graph, node), node) for node in groups[0])
        yield Found(cost, [node], []), graph.cost(cost)
        return
    from wgsdb.query.trees.solver.neighbourhood import Region
    from wgsdb.query.trees.solver.problem import quick_bound

    entry, proof, count = METHODS[method], Proof(), 0
    run = getattr(importlib.import_module(f"wgsdb.query.trees.{entry.module}"), method)
    deadline = math.inf if k is None else time.monotonic() + graph.reader.seconds_left
    if entry.proves:
        options["proof"] = proof
    for count, found in enumerate(itertools.islice(run(graph, groups, k, **options), k), 1):
        outcome.stopped |= proof.stopped or (not entry.proves and time.monotonic() >= deadline)
        if count == 1 and not entry.proves:
            is_least = entry.optimal and graph.reader.seconds_left > 0 and not outcome.stopped
            proof.lower_bound = found.cost if is_least else quick_bound(graph, groups, found.cost)
        outcome.exact = proof.exact or found.cost <= proof.lower_bound
        yield found, graph.cost(min(proof.lower_bound, found.cost))
    outcome.stopped |= proof.stopped
    if count != k:
        outcome.exact = proof.exact or not count
    if not count:
        apart = proof.apart or Region(graph, groups, ()).join() or []
        outcome.reason = _apart([name(group) for group in groups], set(apart))


def _apart(names: list[str], part: set[int]) -> str:
    near = [name for i, name in enumerate(names) if i in part]
    far = [name for i, name in enumerate(names) if i not in part]
    if 0 not in part:
        near, far = far, near
    return f"no tree: {_some(near)} {'is' if len(near) == 1 else 'are'} apart from {_some(far)}"


def _some(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _answers(
    graph: Graph, groups: list[list[int]], trees: Iterator[tuple[Found, float]]
) -> Iterator[Tree]:
    answers, key = Answers(graph), graph.tables.ids.key
    members = dict.fromkeys(node for group in groups for node in group)
    for found, bound in trees:
        held = set(found.nodes)
        terminals = [key(node) for node in members if node in held]
        yield answers.make(Tree, found, lower_bound=bound, terminals=terminals)


def _whole_graph_index(graph: Graph, name: str) -> IndexInfo | None:
    if graph.filter != EVERYTHING or graph.node_share:
        raise QueryError(
            f"the {name} index holds distances along all edges, so it cannot serve a filter or "
            "balance; use another method"
        )
    return find_index(graph.reader.catalog, name, str(graph.weight), required=True)


def _take_options(method: str, options: dict[str, Any]) -> dict[str, Any]:
    """Remove the method's own options, which leaves the filters."""
    own = {name: options.pop(name) for name in METHODS[method].options if name in options}
    for name in options:
        if takers := [other for other, entry in METHODS.items() if name in entry.options]:
            raise QueryError(f"{name} is an option of method {' or '.join(map(repr, takers))}")
    return {name: value for name, value in own.items() if value is not None}


def terminal_groups(graph: Graph, terminals: Any) -> list[list[int]]:
    """The node numbers of each terminal. Sets are put in an order that is the same every time."""
    if not _is_many(terminals):
        raise QueryError(f"terminals must be a list of ids or of groups, got {terminals!r:.200}")
    number = graph.tables.number
    groups = [
        sorted(map(number, terminal)) if _is_many(terminal) else [number(terminal)]
        for terminal in terminals
    ]
    if not groups:
        raise QueryError("no terminals: name at least one node to connect")
    if [] in groups:
        raise QueryError(f"terminal {groups.index([]) + 1} is a group with no node in it")
    return sorted(groups) if isinstance(terminals, Set) else groups


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _node_cost(graph: Graph, node: int) -> float:
    share = graph.node_share
    return share and share * float(graph.reader.view(Column, COST).value(node))


def _describe(graph: Graph, group: Sequence[int]) -> str:
    ids = [str(graph.tables.ids.key(node)) for node in group]
    return ids[0] if len(ids) == 1 else f"{{{_some(ids, 4)}}}"
