"""Connection trees: `connect`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from itertools import islice
from typing import Any, Literal, Unpack

from wgsdb.arguments import (
    check_choice,
    fraction,
    is_many,
    memory_limit,
    not_negative,
    offers,
    switch,
    whole_number,
)
from wgsdb.handle import Handle
from wgsdb.planning.filters import Filters, view
from wgsdb.planning.indexes import covers, find_index
from wgsdb.planning.names import Kinds, kind_codes
from wgsdb.query.core.budget import Budget
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.trees.plan import METHODS, plan_trees
from wgsdb.records import Id
from wgsdb.results.answers import Answers
from wgsdb.results.ranked import Ranked
from wgsdb.results.trees import Tree as Tree
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import EDGE_KIND
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.view import Graph

Terminal = Id | Iterable[Id]
Missing = Literal["error", "skip"]

# How each option of a method is checked.
_OPTIONS: dict[str, Callable[[Graph, Any], Any]] = {
    "taxonomy": lambda graph, kinds: kind_codes(graph.reader, EDGE_KIND, kinds),
    "epsilon": lambda graph, value: not_negative("epsilon", value),
    "relax_by": lambda graph, value: not_negative("relax_by", value),
}


class TreeQueries(Handle):
    @offers(METHODS)
    def connect(
        self,
        terminals: Iterable[Terminal] | None = None,
        k: int | None = 1,
        *,
        method: str = "auto",
        balance: float = 0,
        missing: Missing = "error",
        timeout: float | None = None,
        max_memory: int | None = None,
        bound: bool = False,
        taxonomy: Kinds = None,
        epsilon: float | None = None,
        relax_by: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[Tree]:
        """The `k` cheapest trees that join `terminals`, ignoring direction.

        A terminal is an id, or a list or set of ids of which the tree must hold one. With no
        terminals, those of the loaded SteinLib or PACE file are joined. A tree costs
        `balance` times the costs of its nodes plus `1 - balance` times those of its edges.
        `missing="skip"` leaves out unknown ids, and terminals apart from most of the others.
        `bound=True` has a heuristic `method` pay for a lower bound. `taxonomy`, `epsilon` and
        `relax_by` are [STAR's](tree-methods.md).
        """
        check_choice("method", method, METHODS)
        k = None if k is None else whole_number("k", k)
        balance, bound, skip = fraction("balance", balance), switch("bound", bound), _skips(missing)
        own = _own_options(method, taxonomy=taxonomy, epsilon=epsilon, relax_by=relax_by)
        with self._read(timeout) as reader:
            Budget(reader, memory_limit(max_memory))
            graph = view(
                reader, filters, undirected=True, edge_share=1 - balance, node_share=balance
            )
            if terminals is None:
                terminals = reader.catalog.meta.get("terminals", ())
            outcome = Outcome()
            groups = terminal_groups(reader, terminals, outcome.skipped if skip else None)
            if not groups:
                outcome.exact, outcome.reason = True, "no tree: none of the terminals is a node"
                return Ranked(reader, iter(()), k, outcome)
            graph = graph.exempting(node for group in groups for node in group)
            options = method_options(graph, method, own)
            trees = plan_trees(graph, groups, k, outcome, method, bound=bound, skip=skip, **options)
            result = Ranked(reader, _answers(graph, groups, trees), k, outcome)
        if skip:
            bool(result)  # What is skipped is known once the first tree is.
        return result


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


def _skips(missing: Any) -> bool:
    check_choice("missing", missing, ("error", "skip"))
    return bool(missing == "skip")


def _own_options(method: str, **options: Any) -> dict[str, Any]:
    """Those that are given, all of which the method must take."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in METHODS[method].options:
            takers = [repr(other) for other, entry in METHODS.items() if name in entry.options]
            raise QueryError(f"{name} is an option of method {' or '.join(takers)}")
    return given


def terminal_groups(
    reader: Reader, terminals: Any, skipped: list[Any] | None = None
) -> list[list[int]]:
    """The node numbers of each terminal. Sets are put in an order that is the same every time.

    Unknown ids are an error, unless there is a list for those that are `skipped`.
    """
    if not is_many(terminals):
        raise QueryError(f"terminals must be a list of ids or of groups, got {terminals!r:.200}")
    named = [list(terminal) if is_many(terminal) else [terminal] for terminal in terminals]
    if not named:
        raise QueryError("no terminals: name at least one node to connect")
    if [] in named:
        raise QueryError(f"terminal {named.index([]) + 1} is a group with no node in it")
    numbers = iter(_numbers(reader, [id for ids in named for id in ids], skipped))
    groups = [sorted(n for n in islice(numbers, len(ids)) if n >= 0) for ids in named]
    return list(filter(None, sorted(groups) if isinstance(terminals, Set) else groups))


def _numbers(reader: Reader, ids: list[Any], skipped: list[Any] | None) -> list[int]:
    """Each id's node number; -1 for one that is skipped."""
    tables = tables_of(reader)
    numbers = list(map(tables.find, ids))
    unknown = {repr(id): id for id, number in zip(ids, numbers, strict=True) if number < 0}
    if skipped is not None:
        skipped += unknown.values()
    elif len(unknown) == 1:
        tables.number(*unknown.values())
    elif unknown:
        names = ", ".join(name[:200] for name in unknown)
        raise NotFound(f'no nodes {names}; missing="skip" leaves them out')
    return numbers
