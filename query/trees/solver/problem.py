"""One query's groups, the region read for them, and the best tree and bound so far."""

from __future__ import annotations

import math

from wgsdb.query.core.found import Found
from wgsdb.query.core.tolerance import below
from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.ascent import Ascent
from wgsdb.query.trees.solver.instance import Instance, Solution
from wgsdb.query.trees.solver.local_search.rooted import RootedTree
from wgsdb.query.trees.solver.neighbourhood import Region, arcs_so_far
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import Timeout
from wgsdb.storage.graph.view import Graph

# The tolerance has room for terms that cancel, if each is at most this many times the result.
CANCELLATION = 32


class Problem:
    """Finds trees that avoid the nodes `barred`. Each group must have another member."""

    def __init__(self, graph: Graph, groups: list[list[int]], barred: set[int]) -> None:
        self.graph, self.groups = graph, groups
        self.region = Region(graph, groups, barred)
        self.budget = self.region.budget
        self.subtree = Subtree(graph, Groups(groups))
        self.best: Found | None = None
        self.bound = 0.0
        # Whether the trees given so far are proven to be the cheapest ones.
        self.in_order = False

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost

    def found(self, edges: list[int]) -> Found:
        """The tree of some edges of the region, less its spare leaves."""
        self.subtree.load(self.region.edge_ids(edges))
        return self.subtree.found()

    def start(self) -> bool:
        """Find a first tree and bound. False if there is no tree. May raise `TooLarge`."""
        if not self.region.join():
            return False
        self._offer_quick_tree()
        self.bound = below(self.region.ways_out(), self.graph.integral)
        return True

    def offer(self, tree: Solution | None) -> None:
        if tree is not None and tree.cost < self.cost:
            found = self.found(self.region.edges_of(tree))
            if found.cost < self.cost:
                self.best = found

    def raise_bound(self, instance: Instance, bound: float) -> None:
        """Take in that no tree of an instance of the region beats both `bound` and the best."""
        if bound < self.cost or is_coarse(instance, self.cost):
            bound = instance.surely(min(bound, self.cost))
        self._raise_to(bound)

    def _raise_to(self, bound: float) -> None:
        """Take in a bound that holds for the trees inside the region."""
        if not self.region.covers(self.cost):
            bound = min(bound, below(self.region.reach, self.graph.integral))
        self.bound = max(self.bound, min(bound, self.cost))

    def grow_region(self, arcs: float = math.inf) -> None:
        """Read until no cheaper tree can lie outside the region, or it has `arcs` arcs or is full.

        It grows in stages, since a cheaper tree may turn up and leave less to read.
        """
        region = self.region
        while not region.covers(self.cost) and region.arcs_read < min(arcs, region.most_arcs):
            stage = tuning.REGION_GROWTH * region.arcs_read + tuning.REGION_STEP
            region.grow(self.cost, min(arcs, stage))
            if not region.covers(self.cost):
                self._offer_quick_tree()

    def cover(self, limit: float) -> None:
        """Read until the region has every tree up to `limit`. May raise `TooLarge`."""
        self.region.grow(limit, math.inf)
        if not self.region.covers(limit):
            self.region.refuse()

    def ascent(self, limit: float) -> Ascent:
        """Dual ascent over every tree up to `limit`. May raise `TooLarge`."""
        self.cover(limit)
        ascent = Ascent(self.region.instance(limit), 0)
        ascent.run()
        return ascent

    def _offer_quick_tree(self) -> None:
        while True:
            rooted = RootedTree(self.region.instance(min(self.cost, self.region.total())))
            rooted.grow(0)
            before = self.cost
            self.offer(rooted.solution())
            if self.cost == before or not is_coarse(rooted.instance, self.cost):
                return


def is_coarse(instance: Instance, cost: float) -> bool:
    """Whether its edges to groups are so dear that trees of `cost` get lost in their rounding."""
    return not instance.integral and cost > 0 and math.inf > instance.big_m > CANCELLATION * cost


def outer_bound(region: Region, cost: float) -> float:
    """A lower bound from what has been read, however little. Some tree must cost `cost`."""
    instance = region.instance(cost, relaxed=True)
    ascent = Ascent(instance, 0)
    with instance.budget.steps(tuning.ASCENT_STEPS + tuning.STEPS_PER_EDGE * instance.edge_count):
        ascent.run()
    return cost if ascent.bound > instance.below(cost) else max(instance.surely(ascent.bound), 0)


def quick_bound(graph: Graph, groups: list[list[int]], cost: float) -> float:
    """A lower bound for a method that has none of its own, and has found a tree of `cost`."""
    arcs = tuning.BOUND_SHARE * arcs_so_far(graph)
    try:
        region = Region(graph, groups, ())
        region.grow(cost, arcs)
        return outer_bound(region, cost)
    except Timeout:
        return 0
