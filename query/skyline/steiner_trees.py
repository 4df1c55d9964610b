"""Skyline Steiner trees: exact for few terminals, by Kou's construction, or by weighted sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, starmap

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.core.pareto_labels import LABEL_BYTES
from wgsdb.query.core.tolerance import above
from wgsdb.query.skyline.completions import ENTRY_BYTES, FILLING_BYTES, Completions
from wgsdb.query.skyline.intervals import IntervalFound, Shares
from wgsdb.query.skyline.kruskal import Spanner
from wgsdb.query.skyline.narrowing import needed_edges
from wgsdb.query.skyline.question import MODEST_STEPS, Batches, Skyline
from wgsdb.query.skyline.tree_front import TreeFront
from wgsdb.query.trees.plan import plan_trees
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import Timeout
from wgsdb.storage.graph.view import Graph

AUTO_GROUPS, MAX_GROUPS, SKYNET_GROUPS = 10, 14, 64
# The most weighted sums whose tables bound the exact search.
TABLES = 6
# Under `bef`, `auto` gives up on having every tree once this many have one low end; or fewer, in
# a graph so large that they would have more edges to choose from than this in all.
AUTO_TIES, FEWEST_TIES, AUTO_TIE_EDGES = 2000, 100, 1_000_000
# The paths that the spanning trees of a skynet may hold in all.
SKYNET_LINKS = 200_000
WEIGHTED_SUMS, NEIGHBOURS = 12, 3


def skyline_trees(question: Skyline, groups: list[list[int]]) -> Iterator[IntervalFound]:
    admits = question.first.admits
    distinct = dict.fromkeys(tuple(dict.fromkeys(filter(admits, group))) for group in groups)
    if () in distinct:
        return
    if len(distinct) > 1:
        yield from _Trees(question, [list(group) for group in distinct])
    else:
        yield IntervalFound(0, 0, [min(*distinct)], [])


class _Trees:
    """`groups` are two or more lists of nodes that the filter admits."""

    def __init__(self, question: Skyline, groups: list[list[int]]) -> None:
        self._question = question
        self._intervals = question.intervals
        self._groups = groups
        self._tree = Subtree(question.first, Groups(groups))
        # Good trees that the exact method came by first, in case it does not finish.
        self._seen: list[IntervalFound] = []

    def __iter__(self) -> Iterator[IntervalFound]:
        question = self._question
        if question.method == "exact":
            return self._exact()
        if question.method == "exhaustive":
            return question.gathered(chain([self._lone()], question.exhaustive(self._groups)))
        if question.method == "skynet":
            question.outcome.exact = False
            return iter(question.front(self._skynet()))
        if question.strictly_before and len(self._groups) <= AUTO_GROUPS:
            return question.falling_back(self._exact(), self._auto())
        return question.gathered(self._auto())

    def _lone(self) -> list[IntervalFound]:
        """The tree of one node, if a node is in every group."""
        common = set(self._groups[0]).intersection(*self._groups[1:])
        return [IntervalFound(0, 0, [min(common)], [])] if common else []

    def _auto(self) -> Batches:
        """All at once, so that `exact` is settled before the first answer is given."""
        question = self._question
        if len(self._groups) <= AUTO_GROUPS:
            try:
                yield from ([solution] for solution in islice(self._exact(), question.k))
                return
            except Timeout:
                yield self._seen
                raise
            except TooLarge:
                yield self._seen
        question.outcome.exact = False
        question.reader.ran("supported")
        yield from question.supported(self._cheapest, WEIGHTED_SUMS)
        with suppress(TooLarge):  # So that it never dominates `auto`.
            yield self._skynet()

    def _connect(self, graph: Graph, k: int | None, method: str) -> Iterator[Found]:
        outcome = Outcome()
        for tree, _ in plan_trees(graph, self._groups, k, outcome, method):
            if outcome.stopped:
                break
            yield tree
        if outcome.stopped:
            raise Timeout("time ran out")

    def _cheapest(self, shares: Shares) -> list[IntervalFound]:
        graph = self._intervals.blend(*shares)
        trees = islice(self._connect(graph, NEIGHBOURS, "auto"), NEIGHBOURS)
        return [self._intervals.solution(tree.nodes, sorted(tree.edges)) for tree in trees]

    def _exact(self) -> Iterator[IntervalFound]:
        question = self._question
        if len(self._groups) > MAX_GROUPS:
            raise TooLarge(f"method 'exact' joins at most {MAX_GROUPS} terminals; use 'auto'")
        question.reader.ran("exact")
        if question.strictly_before:
            return question.in_order(self._overlapping())
        if lone := self._lone():
            return iter(lone)
        edges = needed_edges(question, self._groups, self._front, self._seen)
        return self._front(edges, question.epsilon) if edges else iter(())

    def _front(self, edges: set[int], epsilon: float = 0) -> Iterator[IntervalFound]:
        """The non-dominated trees among `edges`, which are connected and join the groups."""
        question = self._question
        rest = Completions(question.first, question.second, self._groups, edges)
        room = min(question.labels * LABEL_BYTES, question.budget.memory_left * 2 // 3)
        tables = (room // (rest.node_count << rest.group_count) - FILLING_BYTES) // ENTRY_BYTES
        if tables < 2:
            raise TooLarge("an exact search needs more memory; use 'auto', or raise max_memory")
        if question.k == 1:
            rest.add(1, 0)
            rest.add(0, 1)
        else:
            sums = min(tables, TABLES) - 1
            list(
                question.supported(lambda shares: [IntervalFound(*rest.add(*shares), [], [])], sums)
            )
        front = TreeFront(rest, question.integral, epsilon, question.labels)

        def trees() -> Iterator[IntervalFound]:
            try:
                yield from starmap(self._pruned, front)
            finally:
                question.outcome.stats["labels"] = len(front.labels)

        return question.in_order(trees())

    def _overlapping(self) -> Iterator[IntervalFound]:
        """Every tree whose low end is at most the least high end, ranked by low end."""
        question, intervals = self._question, self._intervals
        shortest = next(self._connect(intervals.high, 1, "exact"), None)
        if shortest is None:
            return
        end = question.latest_start(intervals.solution([], sorted(shortest.edges)).high)
        most = min(max(AUTO_TIE_EDGES // (intervals.low.edge_rows + 1), FEWEST_TIES), AUTO_TIES)
        level, tied = -1.0, 0
        for tree in self._connect(intervals.low, None, "exact"):
            if tree.cost > end:
                return
            if tree.cost > level:
                level, tied = above(tree.cost, intervals.low.integral), 0
            tied += 1
            if tied > most and question.method == "auto":
                question.outcome.exact = False
                raise TooLarge("too many trees share a low end")
            yield intervals.solution(tree.nodes, sorted(tree.edges))

    def _skynet(self) -> list[IntervalFound]:
        """Path skynets between terminals, spanning tree skynets of those, and their expansions."""
        question, groups, reader = self._question, self._groups, self._intervals.reader
        if len(groups) > SKYNET_GROUPS or max(map(len, groups)) > 1:
            raise TooLarge(
                f"method 'skynet' joins at most {SKYNET_GROUPS} terminals, and no groups"
            )
        reader.ran("skynet")
        links = []
        for a, group in enumerate(groups[:-1]):
            net = question.skynet(group)
            for b in range(a + 1, len(groups)):
                paths = net.paths_to(groups[b][0])
                links += [(first, second, edges, a, b) for first, second, _, edges in paths]
        spanner = Spanner(question, len(groups), links, SKYNET_LINKS)
        with question.budget.steps(MODEST_STEPS):
            spanner.skynet(question.k == 1)
        return [self._pruned(groups[0], chain.from_iterable(paths)) for paths in spanner.results()]

    def _pruned(self, nodes: list[int], edges: Iterable[int]) -> IntervalFound:
        """The tree within edges that may repeat or close cycles, with no spare leaf."""
        self._tree.load(sorted(set(edges)), nodes)
        tree = self._tree.found()
        return self._intervals.solution(tree.nodes, sorted(tree.edges))
