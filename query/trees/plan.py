"""The methods of connecting trees, and running one on any groups of nodes."""

from __future__ import annotations

import importlib
import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.trees.proof import Proof
from wgsdb.storage.file.catalog import COST
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.view import Graph


class Method(NamedTuple):
    """The generator of a method's name, in `module` of this package, and its own keywords."""

    module: str
    options: tuple[str, ...] = ()
    # Whether its first tree is a cheapest one, unless time ran out.
    optimal: bool = False
    # Whether it takes a `Proof` to fill in.
    proves: bool = False
    # Whether it takes the `index` of its own name.
    indexed: bool = False


METHODS = {
    "auto": Method("solver.driver", ("max_memory",), proves=True),
    "exact": Method("solver.driver", ("max_memory",), proves=True),
    "star": Method("star.driver", ("taxonomy", "epsilon")),
    "dnh": Method("baselines"),
    "dpbf": Method("baselines", optimal=True),
    "banks1": Method("baselines"),
    "banks2": Method("baselines"),
    "blinks": Method("baselines", indexed=True),
}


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


def _node_cost(graph: Graph, node: int) -> float:
    share = graph.node_share
    return share and share * float(graph.reader.view(Column, COST).value(node))


def _describe(graph: Graph, group: Sequence[int]) -> str:
    ids = [str(graph.tables.ids.key(node)) for node in group]
    return ids[0] if len(ids) == 1 else f"{{{_some(ids, 4)}}}"
