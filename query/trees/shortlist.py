"""Ranking the trees of a method that does not find them in order of cost."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator

from wgsdb.query.core.found import Found
from wgsdb.storage.errors import Timeout


class Shortlist:
    """The `k` cheapest different trees so far. Among equals, the earlier comes first."""

    def __init__(self, k: int) -> None:
        self.k = k
        self.trees: list[Found] = []
        self._listed: set[tuple[int, ...]] = set()

    @property
    def bound(self) -> float:
        """The cost that a tree must be below to get in."""
        return self.trees[-1].cost if len(self.trees) == self.k else math.inf

    def add(self, tree: Found) -> bool:
        """Returns whether the tree got in. Its edges must be sorted."""
        if tree.cost >= self.bound or tuple(tree.edges) in self._listed:
            return False
        self._listed.add(tuple(tree.edges))
        bisect.insort(self.trees, tree, key=lambda found: found.cost)
        if len(self.trees) > self.k:
            self._listed.remove(tuple(self.trees.pop().edges))
        return True


def in_rounds(k: int | None, fill: Callable[[Shortlist], None]) -> Iterator[Found]:
    """The trees that `fill` puts on a shortlist of `k`, even if it ends in a timeout.

    With no `k` it is run for ever longer lists. A tree that turns up after a dearer one was
    given out is passed over, since the order is promised.
    """
    given: set[tuple[int, ...]] = set()
    size, floor = k or 1, 0.0
    while True:
        shortlist, timeout = Shortlist(size), None
        try:
            fill(shortlist)
        except Timeout as error:
            timeout = error
        for tree in shortlist.trees:
            if tree.cost >= floor and tuple(tree.edges) not in given:
                given.add(tuple(tree.edges))
                floor = tree.cost
                yield tree
        if timeout is not None:
            raise timeout
        if k is not None or len(shortlist.trees) < size:
            return
        size *= 4
