"""Ranking the trees of a method that does not find them in order of cost."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator

from wgsdb.query.core.found import Found
from wgsdb.query.core.rounds import in_rounds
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


def shortlisted(k: int | None, fill: Callable[[Shortlist], None]) -> Iterator[Found]:
    """The trees that `fill` puts on a shortlist of `k`, even if it ends in a timeout.

    With no `k` it is run for ever longer lists.
    """

    def solve(size: int) -> Iterator[Found]:
        shortlist = Shortlist(size)
        try:
            fill(shortlist)
        except Timeout:
            yield from shortlist.trees
            raise
        yield from shortlist.trees

    if k is not None:
        return solve(k)
    # A tree's cost depends on its edges alone, so the order needs no tolerance.
    return in_rounds(solve, lambda tree: tuple(tree.edges), integral=True, k=1)
