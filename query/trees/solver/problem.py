"""One query's groups, the region read for them, and the best tree and bound so far."""

from __future__ import annotations

import math

from wgsdb.query.core.found import Found
from wgsdb.query.trees.solver.ascent import Ascent
from wgsdb.query.trees.solver.instance import Solution
from wgsdb.query.trees.solver.local_search.rooted import Rooted
from wgsdb.query.trees.solver.neighbourhood import Region, arcs_so_far
from wgsdb.query.trees.solver.subsets import TooLarge
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import Timeout
from wgsdb.storage.graph.view import Graph

# What an arc of the region takes up, with the instances made from it.
BYTES_PER_ARC = 128


class Problem:
    """Finds trees that avoid the nodes `barred`. Each group must have another member."""

    def __init__(
        self, graph: Graph, groups: list[list[int]], barred: set[int], memory: float
    ) -> None:
        self.graph, self.groups, self.memory = graph, groups, memory
        self.region = Region(graph, groups, barred)
        self.subtree = Subtree(graph, Groups(groups))
        self.best: Found | None = None
        # The region's numbers of the edges that `best` was made from.
        self.edges: list[int] = []
        self.bound = 0.0

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost

    @property
    def most_arcs(self) -> float:
        return self.memory / BYTES_PER_ARC

    def found(self, edges: list[int]) -> Found:
        """The tree of some edges of the region, less its spare leaves."""
        self.subtree.load(self.region.edge_ids(edges))
        return self.subtree.found()

    def offer(self, tree: Solution | None) -> None:
        if tree is not None and tree.cost < self.cost:
            edges = self.region.edges_of(tree)
            if (found := self.found(edges)).cost < self.cost:
                self.best, self.edges = found, edges

    def sketch(self) -> None:
        """Offer a quick tree of the region, which must join the groups."""
        rooted = Rooted(self.region.instance(min(self.cost, self.region.total())))
        rooted.grow(0)
        self.offer(rooted.solution())

    def survey(self, arcs: float) -> None:
        """Read until no cheaper tree can lie outside the region, or it has `arcs` arcs.

        It grows in stages, since a cheaper tree may turn up and leave less to read.
        """
        region = self.region
        while not region.covers(self.cost) and region.arcs_read < arcs:
            region.grow(self.cost, min(arcs, 4 * region.arcs_read + 4096))
            if not region.covers(self.cost):
                self.sketch()

    def ascent(self, limit: float) -> Ascent:
        """Dual ascent over every tree up to `limit`. Raises `TooLarge` past the memory limit."""
        self.region.grow(limit, self.most_arcs)
        if not self.region.covers(limit):
            raise TooLarge
        ascent = Ascent(self.region.instance(limit), 0)
        ascent.run()
        return ascent


def outer_bound(region: Region, cost: float) -> float:
    """A lower bound from what has been read, however little. Some tree must cost `cost`."""
    instance = region.instance(cost, relaxed=True)
    ascent = Ascent(instance, 0)
    with instance.effort.allowing(1e5 + 200 * instance.edge_count):
        ascent.run()
    return cost if ascent.bound > instance.below(cost) else max(instance.surely(ascent.bound), 0)


def quick_bound(graph: Graph, groups: list[list[int]], cost: float) -> float:
    """A lower bound for a method that has none of its own, and has found a tree of `cost`.

    Besides the terminals' own arcs it reads an eighth as many as the method did, so that
    methods can still be compared by their counts.
    """
    arcs = arcs_so_far(graph) / 8
    try:
        region = Region(graph, groups, ())
        region.grow(cost, arcs)
        return outer_bound(region, cost)
    except Timeout:
        return 0
