"""A twig whose steps are bound to a graph, and an occurrence of one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from wgsdb.query.core.budget import Reservation, budget_of
from wgsdb.query.twig.selectors import Selector
from wgsdb.storage.graph.view import Graph

# An edge as it is travelled: its id, the node it leaves, the node it enters, and its cost.
TwigArc = tuple[int, int, int, float]
TwigPath = tuple[TwigArc, ...]


class Occurrence(NamedTuple):
    """The node of each step, and the path that leads to it; the first step's is empty."""

    cost: float
    nodes: tuple[int, ...]
    paths: tuple[TwigPath, ...]


@dataclass(frozen=True)
class Twig:
    """Steps in preorder. Link i joins step i to its parent by at most `max_hops[i]` edges.

    The first step has the parent -1. `wild` holds the steps that accept any node. If
    `unique`, no two steps may land on one node.
    """

    parents: tuple[int, ...]
    max_hops: tuple[int | None, ...]
    selectors: tuple[Selector, ...]
    wild: frozenset[int] = frozenset()
    unique: bool = False

    def __len__(self) -> int:
        return len(self.parents)

    def children(self, step: int) -> list[int]:
        return [child for child, parent in enumerate(self.parents) if parent == step]

    def subtree(self, step: int) -> range:
        end = step + 1
        while end < len(self) and self.parents[end] >= step:
            end += 1
        return range(step, end)

    def lineage(self, step: int) -> list[int]:
        """The steps from the first down to `step`."""
        return [*self.lineage(self.parents[step]), step] if step else [0]

    def most_selective(self) -> int:
        return min(range(len(self)), key=lambda step: self.selectors[step].arcs())

    def search_order(self, step: int = 0) -> list[int]:
        """A preorder that takes first the branch whose steps rule out the most nodes."""
        shares = [(each.estimate + 1) / (each.graph.node_rows + 1) for each in self.selectors]
        children = sorted(
            self.children(step), key=lambda child: math.prod(shares[i] for i in self.subtree(child))
        )
        return [step, *(below for child in children for below in self.search_order(child))]

    def reordered(self, order: list[int]) -> Twig:
        return Twig(
            tuple(order.index(self.parents[step]) if step else -1 for step in order),
            tuple(self.max_hops[step] for step in order),
            tuple(self.selectors[step] for step in order),
            frozenset(map(order.index, self.wild)),
            self.unique,
        )

    def restricted(self, step: int, selector: Selector) -> Twig:
        selectors = (*self.selectors[:step], selector, *self.selectors[step + 1 :])
        return replace(self, selectors=selectors, wild=self.wild - {step})


def reservation(graph: Graph) -> Reservation:
    """Memory for one part of a twig query."""
    advice = "add a test to a step, set max_hops, ask for fewer answers"
    return budget_of(graph.reader).reserve(advice)


def total_cost(distinct_hops: Iterable[TwigArc]) -> float:
    """Rounded once, so that it does not depend on the order of the edges."""
    return math.fsum([hop[3] for hop in distinct_hops])
