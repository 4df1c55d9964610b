"""The methods that Kasneci et al. compare STAR with, on the same cursor and counters.

Each kernel puts one tree after another into a `Subtree`, in an order of its own. They are
pruned, costed and ranked like any other tree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from wgsdb.query.core.found import Found
from wgsdb.query.trees.baselines.banks1 import BackwardSearch
from wgsdb.query.trees.baselines.banks2 import BidirectionalSearch
from wgsdb.query.trees.baselines.blinks import BlockSearch
from wgsdb.query.trees.baselines.dnh import distance_network
from wgsdb.query.trees.baselines.dpbf import BestFirstTrees
from wgsdb.query.trees.shortlist import Shortlist, shortlisted
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.graph.view import Graph

RootSearch = BackwardSearch | BidirectionalSearch | BlockSearch


def dnh(graph: Graph, groups: list[list[int]], k: int | None) -> Iterator[Found]:
    """The distance network heuristic, which gives one tree whatever `k` is."""
    tree = Subtree(graph, Groups(groups))
    if distance_network(tree):
        yield tree.found()


def dpbf(graph: Graph, groups: list[list[int]], k: int | None) -> Iterator[Found]:
    """Best-first dynamic programming: a cheapest tree, then the best trees of other roots."""
    tree = Subtree(graph, Groups(groups))

    def fill(shortlist: Shortlist) -> None:
        search = BestFirstTrees(tree)
        while search.next_tree(shortlist.bound):
            shortlist.add(tree.found())

    return shortlisted(k, fill)


def banks1(graph: Graph, groups: list[list[int]], k: int | None) -> Iterator[Found]:
    """BANKS I: backward expanding search."""
    return _first_trees(graph, groups, k, BackwardSearch)


def banks2(graph: Graph, groups: list[list[int]], k: int | None) -> Iterator[Found]:
    """BANKS II: bidirectional expansion, led by spreading activation."""
    return _first_trees(graph, groups, k, BidirectionalSearch)


def blinks(
    graph: Graph, groups: list[list[int]], k: int | None, index: IndexInfo
) -> Iterator[Found]:
    """BLINKS: the roots with the least sum of distances, found in a block index."""
    return _first_trees(graph, groups, k, lambda tree: BlockSearch(tree, index.prefix))


def _first_trees(
    graph: Graph, groups: list[list[int]], k: int | None, start: Callable[[Subtree], RootSearch]
) -> Iterator[Found]:
    """The first `k` different trees that a search comes to."""
    tree = Subtree(graph, Groups(groups))

    def fill(shortlist: Shortlist) -> None:
        search = start(tree)
        while len(shortlist.trees) < shortlist.k and search.next_tree():
            shortlist.add(tree.found())

    return shortlisted(k, fill)
