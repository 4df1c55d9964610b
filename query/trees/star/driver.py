"""STAR, from Kasneci et al., "STAR: Steiner-Tree Approximation in Relationship Graphs".

A first tree is found breadth-first, and improved by replacing loose paths. For N terminals the
result costs at most (1 + epsilon)(4 ceil(log N) + 4) times the optimum. Further trees come from
relaxing the loose paths of those found: each may be replaced by a dearer one, as long as the
tree could still be among the k best. `star_paper` follows the printed algorithms line by line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from wgsdb.query.core.found import Found
from wgsdb.query.trees.shortlist import Shortlist, shortlisted
from wgsdb.query.trees.star.first_tree import first_tree
from wgsdb.query.trees.star.improve import Detours, improve
from wgsdb.query.trees.star.paper import PrintedStar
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
    yield from _improved(tree, lambda: improve(tree, epsilon))
    best = tree.found()
    yield from shortlisted(k, lambda shortlist: relax(tree, best, shortlist))


def star_paper(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    taxonomy: frozenset[int] | None = None,
    epsilon: float = 0,
    relax_by: float | None = None,
) -> Iterator[Found]:
    """The paper's Algorithm 3, getTopK. It ends early if a tree comes again, as all then would."""
    tree = Subtree(graph, Groups(groups))
    if not first_tree(tree, _upward(graph, taxonomy)):
        return
    printed = PrintedStar(tree)
    yield from _improved(tree, lambda: printed.improve(epsilon))
    best = _reloaded(tree)

    def fill(shortlist: Shortlist) -> None:
        shortlist.add(best)
        tree.load(best.edges, best.nodes)
        while len(shortlist.trees) < shortlist.k:
            printed.relax(relax_by)
            printed.improve(epsilon)
            if not shortlist.add(_reloaded(tree)):
                return

    yield from shortlisted(k, fill)


def _improved(tree: Subtree, work: Callable[[], None]) -> Iterator[Found]:
    """Do the work. If time runs out, give the tree as it is first."""
    try:
        work()
    except Timeout:
        yield _reloaded(tree)
        raise


def _reloaded(tree: Subtree) -> Found:
    """The tree at its true weights, less any leaf that a change has left to spare."""
    _, nodes, edges = tree.found()
    tree.load(edges, nodes)
    return tree.found()


def _upward(graph: Graph, kinds: frozenset[int] | None) -> Graph | None:
    if kinds and graph.filter.kinds is not None:
        kinds &= graph.filter.kinds
    if not kinds:
        return None
    return graph.replace(filter=graph.filter._replace(kinds=kinds), directed=True)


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
