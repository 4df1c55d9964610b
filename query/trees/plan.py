"""The methods of connecting trees, and running one on any groups of nodes."""

from __future__ import annotations

import importlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from wgsdb.query.core.budget import budget_of
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.storage.file.catalog import COST
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.view import Graph

# How many of the terminals that can be joined, and of a group's members, a `reason` names.
NAMED_TERMINALS, NAMED_MEMBERS = 8, 4


class TreeMethod(NamedTuple):
    """The generator of a method's name, in `module` of this package, and its own keywords."""

    module: str
    options: tuple[str, ...] = ()
    # Whether its first tree is a cheapest one, unless time ran out.
    optimal: bool = False
    # Whether it keeps the `Outcome` up to date itself.
    proves: bool = False
    # Whether it takes the `index` of its own name.
    indexed: bool = False


METHODS = {
    "auto": TreeMethod("solver.driver", proves=True),
    "exact": TreeMethod("solver.driver", proves=True),
    "star": TreeMethod("star.driver", ("taxonomy", "epsilon")),
    "star-paper": TreeMethod("star.driver", ("taxonomy", "epsilon", "relax_by")),
    "dnh": TreeMethod("baselines"),
    "dpbf": TreeMethod("baselines", optimal=True),
    "banks1": TreeMethod("baselines"),
    "banks2": TreeMethod("baselines"),
    "blinks": TreeMethod("baselines", indexed=True),
}


class Terminals:
    """A query's groups of nodes, each once and without the nodes that the view filters out."""

    def __init__(
        self, graph: Graph, groups: Sequence[Sequence[int]], names: Sequence[str] | None
    ) -> None:
        self._graph, self._given, self._names = graph, groups, names
        self._positions: dict[tuple[int, ...], list[int]] = {}
        for position, group in enumerate(groups):
            admitted = tuple(dict.fromkeys(filter(graph.admits, group)))
            self._positions.setdefault(admitted, []).append(position)
        self.groups = [list(group) for group in self._positions if group]

    def are_admitted(self, outcome: Outcome, skip: bool) -> bool:
        """Whether each group has a node left, after any skipping. If not, there is no tree."""
        if skip:
            self.keep(self.groups, outcome)
        elif () in self._positions:
            names = ", ".join(map(self._name, self._positions[()]))
            outcome.exact, outcome.reason = True, f"no tree: the filter leaves out {names}"
            return False
        return True

    def are_joinable(self, outcome: Outcome, skip: bool) -> bool:
        """Likewise, whether one component holds them all, ignoring direction."""
        from wgsdb.query.trees.star.first_tree import largest_part
        from wgsdb.query.trees.subtree import Groups, Subtree

        if len(self.groups) < 2:
            return True
        tree = Subtree(self._graph, Groups(self.groups))
        part = set(largest_part(tree, 0 if skip else NAMED_TERMINALS))
        near = [group for i, group in enumerate(self.groups) if i in part]
        if skip:
            self.keep(near, outcome)
        elif len(near) < len(self.groups):
            names = _some(list(map(self.name, near)), NAMED_TERMINALS)
            far = ", ".join(
                self.name(group) for i, group in enumerate(self.groups) if i not in part
            )
            verb = "is" if len(near) == 1 else "are"
            outcome.exact, outcome.reason = True, f"no tree: {names} {verb} apart from {far}"
            return False
        return True

    def name(self, group: Sequence[int]) -> str:
        return self._name(self._positions[tuple(group)][0])

    def keep(self, groups: list[list[int]], outcome: Outcome) -> None:
        """Go on with these groups alone, and list the other groups' nodes as skipped."""
        kept = {node for group in groups for node in group}
        left = self._positions.keys() - set(map(tuple, groups))
        positions = sorted(position for group in left for position in self._positions[group])
        nodes = dict.fromkeys(node for position in positions for node in self._given[position])
        outcome.skipped += [self._graph.tables.ids.key(node) for node in nodes if node not in kept]
        for group in left:
            del self._positions[group]
        self.groups = groups

    def _name(self, position: int) -> str:
        if self._names:
            return self._names[position]
        ids = [str(self._graph.tables.ids.key(node)) for node in self._given[position]]
        return ids[0] if len(ids) == 1 else f"{{{_some(ids, NAMED_MEMBERS)}}}"


def plan_trees(
    graph: Graph,
    groups: Sequence[Sequence[int]],
    k: int | None,
    outcome: Outcome,
    method: str = "auto",
    names: Sequence[str] | None = None,
    *,
    bound: bool = False,
    skip: bool = False,
    **options: Any,
) -> Iterator[tuple[Found, float]]:
    """Trees that hold a node of each group, cheapest first, each with a proven lower bound.

    `graph` ignores direction. Groups may repeat, overlap and hold nodes that it filters out.
    `outcome` is kept up to date; its `reason` calls the groups by `names`, or by their ids.
    With `bound`, a method that has no bound of its own pays for one. With `skip`, the groups
    apart from the component that holds the most are left out.
    """
    graph.reader.ran(method)
    terminals = Terminals(graph, groups, names)
    if not terminals.are_admitted(outcome, skip):
        return iter(())
    if not terminals.groups:
        outcome.exact, outcome.reason = True, "no tree: every terminal was skipped"
        return iter(())
    entry = METHODS[method]
    module = importlib.import_module(f"wgsdb.query.trees.{entry.module}")
    run = getattr(module, method.replace("-", "_"))

    def trees(groups: list[list[int]]) -> Iterator[Found]:
        if entry.proves:
            return itertools.islice(run(graph, groups, k, outcome), k)
        return _judged(graph, groups, k, run(graph, groups, k, **options), outcome, entry, bound)

    return _trees(graph, terminals, trees, outcome, skip)


def _trees(
    graph: Graph,
    terminals: Terminals,
    trees: Callable[[list[list[int]]], Iterator[Found]],
    outcome: Outcome,
    skip: bool,
) -> Iterator[tuple[Found, float]]:
    if skip:
        terminals.are_joinable(outcome, skip)
    groups, found = terminals.groups, None
    refuse_negative(graph, (node for group in groups for node in group))
    if len(groups) == 1:
        cost, node = min((_node_cost(graph, node), node) for node in groups[0])
        outcome.exact, outcome.lower_bound = True, cost
        yield Found(cost, [node], []), graph.cost(cost)
        return
    for found in budget_of(graph.reader).in_time(trees(groups)):
        yield found, graph.cost(min(outcome.lower_bound, found.cost))
    if found is None:
        terminals.are_joinable(outcome, skip=False)


def _judged(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    trees: Iterator[Found],
    outcome: Outcome,
    entry: TreeMethod,
    bound: bool,
) -> Iterator[Found]:
    """Keep the outcome for a method that proves nothing itself."""
    count = 0
    for count, found in enumerate(itertools.islice(trees, k), 1):
        outcome.stopped |= graph.reader.seconds_left <= 0
        if count == 1 and entry.optimal and not outcome.stopped:
            outcome.lower_bound = found.cost
        elif count == 1 and bound:
            from wgsdb.query.trees.solver.problem import quick_bound

            outcome.lower_bound = quick_bound(graph, groups, found.cost)
        outcome.exact = found.cost <= outcome.lower_bound
        yield found
    outcome.exact &= count == k


def _some(names: Sequence[str], most: int) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _node_cost(graph: Graph, node: int) -> float:
    share = graph.node_share
    return share and share * float(graph.reader.view(Column, COST).value(node))
