"""STAR, from Kasneci et al., "STAR: Steiner-Tree Approximation in Relationship Graphs".

A first tree is found breadth-first, and improved by replacing loose paths. For N terminals the
result costs at most (1 + epsilon)(4 ceil(log N) + 4) times the optimum. Further trees come from
relaxing the loose paths of those found: each may be replaced by a dearer one, as long as the
tree could still be among the k best.
"""

from __future__ import annotations

from collections.abc import Iterator

from wgsdb.query.core.found import Found
from wgsdb.query.trees.shortlist import Shortlist, in_rounds
from wgsdb.query.trees.star.first_tree import first_tree
from wgsdb.query.trees.star.improve import Detours, improve
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import Timeout
from wgsdb.storage.graph.view import Graph


def star(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    taxonomy: frozenset[int] | None = None,
    epsilon: float = 0,
) -> Iterator[Found]:
    """`taxonomy` has the codes of the edge kinds that lead from a node to a more general one."""
    tree = Subtree(graph, Groups(groups))
    if not first_tree(tree, _upward(graph, taxonomy)):
        return
    try:
        improve(tree, epsilon)
    except Timeout:
        _, nodes, edges = tree.found()
        tree.load(edges, nodes)  # Prunes: a change may have left a leaf to spare.
        yield tree.found()
        raise
    best = tree.found()
    yield from in_rounds(k, lambda shortlist: relax(tree, best, shortlist))


def _upward(graph: Graph, kinds: frozenset[int] | None) -> Graph | None:
    if kinds and graph.filter.kinds is not None:
        kinds &= graph.filter.kinds
    return Graph(graph.reader, graph.filter._replace(kinds=kinds), graph.weight) if kinds else None


def relax(tree: Subtree, best: Found, shortlist: Shortlist) -> None:
    """Fill the shortlist with the neighbours of its trees, taking the cheapest tree first.

    A tree inherits the edges that were banned on the way to it, so the search does not turn back.
    """
    shortlist.add(best)
    if shortlist.k == 1:
        return
    detours, neighbour = Detours(tree), Subtree(tree.graph, tree.groups)
    bans: dict[tuple[int, ...], tuple[int, ...]] = {tuple(best.edges): ()}
    while parent := next((f for f in shortlist.trees if tuple(f.edges) in bans), None):
        banned, edges = bans.pop(tuple(parent.edges)), set(parent.edges)
        tree.load(parent.edges, parent.nodes)
        for position in range(len(edges)):
            slack = shortlist.bound - parent.cost
            for edge, old, new, node in detours.around(position, banned, slack):
                neighbour.load([*sorted(edges.difference(old)), *new], [node])
                if shortlist.add(found := neighbour.found()):
                    bans[tuple(found.edges)] = (*banned, edge)
