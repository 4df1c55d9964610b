"""Skyline Steiner trees: exact for few terminals, by Kou's construction, or by weighted sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, groupby, islice, starmap, takewhile

from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.skyline.completions import ENTRY_BYTES, Completions
from wgsdb.query.skyline.intervals import Shares, Solution
from wgsdb.query.skyline.kruskal import Spanner
from wgsdb.query.skyline.narrowing import needed_edges
from wgsdb.query.skyline.pareto_labels import TooLarge
from wgsdb.query.skyline.question import LABEL_BYTES, MODEST_STEPS, Question
from wgsdb.query.skyline.spanning_trees import TREE_EDGES
from wgsdb.query.skyline.tree_front import TreeFront
from wgsdb.query.trees.plan import plan_trees
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import QueryError, Timeout
from wgsdb.storage.graph.view import Graph

AUTO_GROUPS, MAX_GROUPS, SKYNET_GROUPS = 10, 14, 64
# The most weighted sums whose tables bound the exact search.
TABLES = 6
# Under `bef`, `auto` gives up on having every tree once this many have one low end; or fewer, in
# a graph so large that they would have more edges to choose from than this in all.
AUTO_TIES, AUTO_TIE_EDGES = 2000, 1_000_000
WEIGHTED_SUMS, NEIGHBOURS = 12, 3


def skyline_trees(question: Question, groups: list[list[int]]) -> Iterator[Solution]:
    admits = question.first.admits
    distinct = dict.fromkeys(tuple(dict.fromkeys(filter(admits, group))) for group in groups)
    if () in distinct:
        return
    if len(distinct) > 1:
        yield from _Trees(question, [list(group) for group in distinct])
    else:
        yield Solution(0, 0, [min(*distinct)], [])


class _Trees:
    """`groups` are two or more lists of nodes that the filter admits."""

    def __init__(self, question: Question, groups: list[list[int]]) -> None:
        self._question = question
        self._intervals = question.intervals
        self._groups = groups
        self._tree = Subtree(question.first, Groups(groups))
        # Good trees that the exact method came by first, in case it does not finish.
        self._seen: list[Solution] = []

    def __iter__(self) -> Iterator[Solution]:
        question = self._question
        if question.method == "exact":
            yield from self._exact()
        elif question.method == "skynet":
            question.exact = False
            yield from question.unbeaten(self._skynet())
        elif question.strictly_before and len(self._groups) <= AUTO_GROUPS:
            yield from self._auto_overlapping()
        else:
            yield from question.gathered(self._auto())

    def _auto_overlapping(self) -> Iterator[Solution]:
        """Lazily, and then past a limit the rest of the `se_bef` front, which nothing beats."""
        question, last = self._question, (-1.0, -1.0)
        with suppress(QueryError):  # A limit was reached. Bad edges are met again below.
            for tree in self._exact():
                last = tree[:2]
                yield tree
            return
        question.exact = question.strictly_before = False
        yield from (tree for tree in question.gathered(self._auto()) if tree[:2] > last)

    def _auto(self) -> Iterator[list[Solution]]:
        """All at once, so that `exact` is settled before the first answer is given."""
        question = self._question
        if len(self._groups) <= AUTO_GROUPS:
            try:
                yield from ([solution] for solution in islice(self._exact(), question.k))
                return
            except Timeout:
                yield self._seen
                raise
            except QueryError:  # A limit was reached. Bad edges are met again below.
                yield self._seen
        question.exact = False
        self._intervals.reader.ran("supported")
        yield from question.supported(self._cheapest, WEIGHTED_SUMS)
        with suppress(TooLarge):  # So that `auto` is never beaten by it.
            yield self._skynet()

    def _connect(self, graph: Graph, k: int | None, method: str) -> Iterator[Found]:
        return (tree for tree, _ in plan_trees(graph, self._groups, k, Outcome(), method))

    def _cheapest(self, shares: Shares) -> list[Solution]:
        graph = self._intervals.blend(*shares)
        trees = islice(self._connect(graph, NEIGHBOURS, "auto"), NEIGHBOURS)
        return [self._intervals.solution(tree.nodes, sorted(tree.edges)) for tree in trees]

    def _exact(self) -> Iterator[Solution]:
        question = self._question
        if len(self._groups) > MAX_GROUPS:
            raise TooLarge(f"method 'exact' joins at most {MAX_GROUPS} terminals; use 'auto'")
        self._intervals.reader.ran("exact")
        if question.strictly_before:
            return self._overlapping()
        if common := set(self._groups[0]).intersection(*self._groups[1:]):
            return iter([Solution(0, 0, [min(common)], [])])
        edges = needed_edges(question, self._groups, self._front, self._seen)
        return self._front(edges, question.epsilon) if edges else iter(())

    def _front(self, edges: set[int], epsilon: float = 0) -> Iterator[Solution]:
        """The unbeaten trees among `edges`, which are connected and join the groups."""
        question = self._question
        rest = Completions(question.first, question.second, self._groups, edges)
        tables = (
            question.labels * LABEL_BYTES // (ENTRY_BYTES * rest.node_count << rest.group_count)
        )
        if tables < 2:
            raise TooLarge("the search needs more memory than its limit allows; try method='auto'")
        if question.k == 1:
            rest.add(1, 0)
            rest.add(0, 1)
        else:
            sums = min(tables, TABLES) - 1
            list(question.supported(lambda shares: [Solution(*rest.add(*shares), [], [])], sums))
        front = TreeFront(rest, epsilon, question.labels)

        def trees() -> Iterator[Solution]:
            try:
                yield from starmap(self._pruned, front)
            finally:
                question.stats["labels"] = len(front.labels)

        return question.stairs(trees())

    def _overlapping(self) -> Iterator[Solution]:
        """Every tree whose low end is at most the least high end, ranked by low end."""
        intervals = self._intervals
        shortest = next(self._connect(intervals.high, 1, "exact"), None)
        if shortest is None:
            return
        end = intervals.solution([], sorted(shortest.edges)).high
        most = min(max(AUTO_TIE_EDGES // (intervals.low.edge_rows + 1), 100), AUTO_TIES)
        # Sums that differ only by rounding may be ranked either way, so they are sorted together.
        ranked = self._connect(intervals.low, None, "exact")
        within = takewhile(lambda tree: tree.cost <= end * (1 + 1e-12), ranked)
        for _, tied in groupby(within, lambda tree: f"{tree.cost:.11g}"):
            distinct: dict[tuple[float, float], Solution] = {}
            try:
                for count, found in enumerate(tied):
                    if count >= most and self._question.method == "auto":
                        self._question.exact = False
                        raise TooLarge
                    if (tree := intervals.solution(found.nodes, sorted(found.edges))).low <= end:
                        distinct.setdefault(tree[:2], tree)
            except (Timeout, TooLarge):
                yield from sorted(distinct.values())
                raise
            yield from sorted(distinct.values())

    def _skynet(self) -> list[Solution]:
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
        spanner = Spanner(
            reader, len(groups), links, question.strictly_before, MODEST_STEPS, TREE_EDGES // 100
        )
        trees = spanner.skynet(question.k == 1)
        return [self._pruned(groups[0], chain.from_iterable(paths)) for paths in trees]

    def _pruned(self, nodes: list[int], edges: Iterable[int]) -> Solution:
        """The tree within edges that may repeat or close cycles, with no spare leaf."""
        self._tree.load(sorted(set(edges)), nodes)
        tree = self._tree.found()
        return self._intervals.solution(tree.nodes, sorted(tree.edges))
