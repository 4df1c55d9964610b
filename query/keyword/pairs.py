"""Cheapest paths between keyword nodes, and the answers that they make up."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from wgsdb.query.core.found import Found
from wgsdb.query.keyword.balls import Balls
from wgsdb.query.keyword.keyword_nodes import KeywordNodes
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.query.paths.shortest import PathFinder

# A keyword node for each keyword.
Picks = tuple[int, ...]


class KeywordMatch(NamedTuple):
    """The node of each keyword, and the union of the paths between them."""

    nodes: list[int]
    found: Found

    @property
    def cost(self) -> float:
        return self.found.cost


def join(matched: list[int], cost: float, paths: Iterable[Found]) -> KeywordMatch:
    nodes, edges = dict.fromkeys(matched[:1]), dict[int, None]()
    for path in paths:
        nodes |= dict.fromkeys(path.nodes)
        edges |= dict.fromkeys(path.edges)
    return KeywordMatch(matched, Found(cost, list(nodes), list(edges)))


def assignments(content: KeywordNodes, picks: Picks) -> list[Picks]:
    """The ways to share out the keywords among all the nodes of `picks`.

    Of those that give each node equally many, and so cost the same, only one is listed.
    """
    nodes = list(dict.fromkeys(map(content.node, picks)))
    ways: dict[tuple[int, ...], Picks] = {(): ()}
    for keyword in range(len(picks)):
        content.graph.reader.check()
        found = [(node, content.find(keyword, node)) for node in nodes]
        ways = {
            served: (*chosen, member)
            for node, member in found
            if member is not None
            for before, chosen in ways.items()
            if len(nodes) - len(set(served := tuple(sorted((*before, node)))))
            < len(picks) - keyword
        }
    return list(ways.values())


class PairPaths:
    """Takes each path from the labels, or else from the balls, or else from a search."""

    def __init__(self, content: KeywordNodes, labels: Labels | None) -> None:
        self.balls: Balls | None = None
        self._content = content
        self._labels = labels
        self._finder: PathFinder | None = None
        self._paths: dict[tuple[int, int], Found] = {}

    def path(self, a: int, b: int) -> Found:
        """A cheapest path, in either direction, between two keyword nodes that are connected."""
        source, target = self._content.node(a), self._content.node(b)
        key = (source, target) if source < target else (target, source)
        if key not in self._paths:
            _, nodes, edges = self._find(a, b, source, target)
            self._paths[key] = Found(self._content.path_cost(a, b, edges), nodes, edges)
        return self._paths[key]

    def cost(self, picks: Picks) -> float:
        return math.fsum(self.path(a, b).cost for a, b in combinations(picks, 2))

    def match(self, picks: Picks) -> KeywordMatch:
        paths = [self.path(a, b) for a, b in combinations(picks, 2)]
        cost = math.fsum(path.cost for path in paths)
        return join(list(map(self._content.node, picks)), cost, paths)

    def _find(self, a: int, b: int, source: int, target: int) -> Found:
        if source == target:
            return Found(0, [source], [])
        found = self._labels and self._labels.path(source, target)
        if self._labels and found and found.cost <= self._labels.max_distance:
            return found
        found = self.balls.path(a, b) if self.balls else None
        if found is None:
            self._finder = self._finder or PathFinder(self._content.graph, True)
            found = self._finder.path(source, target)
        assert found is not None
        return found
