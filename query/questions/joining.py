"""Joining a question's mentions by a tree that holds a candidate of each.

A further answer is the cheapest tree once the earlier ones are made dearer. It counts only if it
has a node that none of them has, so another edge between the same two nodes is no new answer.

Cost: a group Steiner tree for each answer. Mentions that cannot all be joined take one for each
pair at worst.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby, islice
from typing import NamedTuple

from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.paths.nearest import Nearest
from wgsdb.query.questions.candidates import INSPECTED, Fit
from wgsdb.query.questions.costs import ROUND_HUBS, counting_edges, with_penalty
from wgsdb.query.questions.mentions import Mention
from wgsdb.query.questions.round_hubs import degrees, tree_round_hubs
from wgsdb.query.trees.plan import plan_trees
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.ragged import Ragged
from wgsdb.storage.graph.tables import NODES_BY_KIND
from wgsdb.storage.graph.view import Graph

# What the edges of earlier answers cost, as a multiple: first a little more, then much more.
PENALTIES = (4, 1000)
# The most nodes of a kind that are candidates, for each other mention.
MOST_OF_KIND = 1000
# Of a few namesakes, one with this many times the degree of another is taken to be meant.
PROMINENCE = 10


class Joined(NamedTuple):
    """A tree, and the node that it has for the text of each mention."""

    tree: Found
    matches: dict[str, int]


class Joiner:
    """`mentions` are those that the answers join, once the first is found."""

    def __init__(
        self, graph: Graph, mentions: list[Mention], max_nodes: int, outcome: Outcome
    ) -> None:
        self.mentions, self._max_nodes, self._outcome = mentions, max_nodes, outcome
        self._groups = {m.text: [*filter(graph.admits, m.nodes)] for m in mentions if m.nodes}
        barred = [m for m in mentions if _names_nodes(m) and not self._groups[m.text]]
        self._graph = graph.exempting(node for mention in barred for node in mention.nodes)
        self._groups |= {m.text: [*filter(self._graph.admits, m.nodes)] for m in barred}
        self._used: set[int] = set()  # The nodes of the answers so far.
        self._too_large = False

    def answers(self) -> Iterator[Joined]:
        every = self._groups
        self._groups = every | {m.text: self._prominent(m) for m in self.mentions if m.fit}
        joined = self._fitting(self._graph, self.mentions)
        if joined is None:
            self._groups = every
            joined = self._fitting(self._graph, self.mentions) or self._most_that_fit()
        while joined is not None:
            yield joined
            self._used.update(joined.tree.nodes)
            if not joined.tree.edges:  # No penalty on edges would keep it from coming again.
                for text, group in self._groups.items():
                    self._groups[text] = [n for n in group if n not in self._used] or group
            joined = self._another()

    def _prominent(self, mention: Mention) -> list[int]:
        """Cost alone would take Sydney for its small namesake, since small nodes are cheap."""
        group = self._groups[mention.text]
        if not 1 < len(group) <= INSPECTED:
            return group
        sizes = degrees(self._graph, group)
        return [n for n, size in zip(group, sizes, strict=True) if PROMINENCE * size >= max(sizes)]

    def _another(self) -> Joined | None:
        exact = self._outcome.exact
        fixed = {group[0] for group in self._groups.values() if len(group) == 1}
        for penalty in PENALTIES:
            view = with_penalty(self._graph, self._used, self._used - fixed, penalty)
            joined = self._fitting(view, self.mentions)
            self._outcome.exact = exact
            if joined is not None and not self._used.issuperset(joined.tree.nodes):
                self._outcome.exact = False
                return joined
        return None

    def _most_that_fit(self) -> Joined | None:
        """Leave mentions out, the least sure first. One of several sure ones is no answer."""
        best: tuple[tuple[int, int], list[Mention], Joined | None] = (0, 0), [], None
        rest = self.mentions
        while rest:
            kept: list[Mention] = []
            joined = None
            for mention in rest:
                if larger := self._fitting(self._graph, [*kept, mention]):
                    kept, joined = [*kept, mention], larger
            size = sum(mention.is_sure for mention in kept), len(kept)
            best = (size, kept, joined) if size > best[0] else best
            rest = [m for m in rest if m.is_sure and m not in kept] if kept else []
        sure = [mention for mention in self.mentions if mention.is_sure]
        self._outcome.exact = False
        if best[2] is None or best[0][0] < min(len(sure), 2):
            names = ", ".join(repr(mention.text) for mention in sure or self.mentions)
            within = f" within max_nodes={self._max_nodes}" if self._too_large else ""
            self._outcome.reason = f"no answer: nothing connects {names}{within}"
            return None
        self.mentions = best[1]
        return best[2]

    def _fitting(self, view: Graph, mentions: list[Mention]) -> Joined | None:
        """The cheapest tree in `view` if it is small enough, or else one with few edges."""
        joined = self._join(view, mentions)
        if joined is not None and len(joined.tree.nodes) > self._max_nodes:
            joined = self._join(counting_edges(view), mentions)
            self._too_large, self._outcome.exact = True, False
        if joined is None or len(joined.tree.nodes) > self._max_nodes:
            return None
        costs = self._graph.edge_weights(joined.tree.edges)
        return joined._replace(tree=joined.tree._replace(cost=math.fsum(filter(None, costs))))

    def _join(self, view: Graph, mentions: list[Mention]) -> Joined | None:
        """Kinds are large groups, so they are added only if the tree of the rest lacks one."""
        groups = {m.text: self._groups[m.text] for m in mentions if m.nodes}
        kinds = [mention for mention in mentions if mention.kinds]
        if not groups:
            first = kinds.pop(0)
            fresh = (node for node in self._nodes_of(first) if node not in self._used)
            groups[first.text] = list(islice(filter(view.admits, fresh), MOST_OF_KIND))
        joined = self._tree(view, groups)
        if joined is None or not kinds:
            return joined
        # "Which authors know Ann" asks for others than Ann.
        named = {joined.matches[m.text] for m in mentions if m.is_name or m.is_short_name}
        kind_of = view.reader.view(Column, NODE_KIND).key
        others = [node for node in joined.tree.nodes if node not in named]
        held = {m.text: [node for node in others if kind_of(node) in m.kinds] for m in kinds}
        if all(held.values()):
            return joined._replace(matches=joined.matches | {t: held[t][0] for t in held})
        ends = dict.fromkeys(joined.matches.values())
        for kind in kinds:
            groups[kind.text] = held[kind.text] or self._closest(kind, ends, joined.tree, named)
        joined = self._tree(view, groups)
        self._outcome.exact = False
        return joined

    def _closest(
        self, kind: Mention, ends: Collection[int], tree: Found, barred: set[int]
    ) -> list[int]:
        """The nodes of a kind that are the fewest edges from all of `ends`, or else from any.

        Of those, the nearest to the `tree` that joins the ends. Steering round hubs would be wrong
        here: an album's genre is its own, however common, and so is the venue of a joint paper.
        """
        view = counting_edges(self._graph)

        def rings(starts: Iterable[int], most: float) -> Iterator[tuple[float, set[int]]]:
            for start in starts:
                paths = Nearest(view, start, None, frozenset(kind.kinds), None, most)
                others = (path for path in paths if path.nodes[-1] not in barred)
                for hops, ring in islice(groupby(others, lambda path: path.cost), 1):
                    yield hops, {path.nodes[-1] for path in islice(ring, MOST_OF_KIND)}

        if not (outer := list(rings(ends, math.inf))):
            return []
        reaches, sets = zip(*outer, strict=True)
        found = set.intersection(*sets) or set.union(*sets)
        between = (node for node in tree.nodes if node not in ends)
        inner = [(hops, ring & found) for hops, ring in rings(between, max(min(reaches) - 1, 0))]
        least = min((hops for hops, ring in inner if ring), default=None)
        return sorted({node for hops, ring in inner if hops == least for node in ring} or found)

    def _nodes_of(self, kind: Mention) -> Iterator[int]:
        lists = self._graph.reader.view(Ragged, NODES_BY_KIND, 4)
        for code in kind.kinds:
            yield from memoryview(lists.read(code)).cast("I")

    def _tree(self, view: Graph, groups: dict[str, list[int]]) -> Joined | None:
        if not all(groups.values()):
            return None
        first, *others = groups.values()
        shared = set(first).intersection(*others)
        tree: Found | None
        if shared:  # Candidates come best first, which a tree's cost would not tell.
            fresh = shared - self._used or shared
            tree, exact = Found(0, [next(filter(fresh.__contains__, first))], []), True
        elif view.weight is ROUND_HUBS:
            tree, exact = tree_round_hubs(view, groups.values()), len(groups) == 2
        else:
            outcome = Outcome()
            trees = [found for found, _ in plan_trees(view, list(groups.values()), 1, outcome)]
            tree, exact = next(iter(trees), None), outcome.exact
            self._outcome.stopped |= outcome.stopped
        if tree is None:
            return None
        self._outcome.exact, nodes = exact, set(tree.nodes)
        matches = {text: next(filter(nodes.__contains__, group)) for text, group in groups.items()}
        return Joined(tree, matches)


def _names_nodes(mention: Mention) -> bool:
    """Whether its nodes are exempt from conditions, should none of them pass. A topic's are not."""
    return mention.fit > Fit.INSIDE or len(mention.nodes) == 1
