"""Skyline spanning trees: exact for small graphs, else the supported ones and their neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.skyline.intervals import IntervalFound, Shares
from wgsdb.query.skyline.kruskal import Spanner
from wgsdb.query.skyline.question import MODEST_STEPS, Batches, Skyline
from wgsdb.query.skyline.spanning import admitted_nodes, best_forest, edge_list, swaps

# `exact` and `skynet` hold the edges in memory, and so have limits on them.
EXACT_EDGES, SKYNET_EDGES = 2000, 200_000
# The edges that the trees of one result may hold in all; and the neighbours that `auto` adds.
TREE_EDGES, NEIGHBOUR_EDGES = 20_000_000, 2_000_000
WEIGHTED_SUMS, SWAPS = 48, 20_000


def skyline_spanning_trees(question: Skyline) -> Iterator[IntervalFound]:
    intervals = question.intervals
    nodes = admitted_nodes(intervals.low)
    best = intervals.solution(nodes, best_forest(question.first))
    if len(best.edges) != len(nodes) - 1:
        return
    if question.method == "skynet":
        question.outcome.exact &= question.k == 1
        yield from question.front(_skynet(question, nodes) if best.edges else [best])
    elif question.method == "exhaustive" and best.edges:
        yield from question.gathered(question.exhaustive([node] for node in nodes))
    elif question.k == 1 or not best.edges:
        question.reader.ran("exact")
        yield best
    else:
        yield from question.gathered(chain([[best]], _search(question, nodes)))


def _search(question: Skyline, nodes: list[int]) -> Batches:
    try:
        yield _exact(question, nodes)
        return
    except TooLarge:
        if question.method == "exact":
            raise
    question.outcome.exact = False
    yield from _approximate(question, nodes)


def _spanner(question: Skyline, nodes: list[int], most: int) -> Spanner[int]:
    links = edge_list(question.first, nodes, most + 1)
    if len(links) > most:
        raise TooLarge(f"this method spans graphs of at most {most:,} edges; use method='auto'")
    return Spanner(question, len(nodes), links, TREE_EDGES)


def _exact(question: Skyline, nodes: list[int]) -> list[IntervalFound]:
    intervals, spanner = question.intervals, _spanner(question, nodes, EXACT_EDGES)
    question.reader.ran("exact")
    end = question.latest_start(intervals.solution(nodes, best_forest(intervals.high)).high)
    with question.budget.steps(question.steps) as steps:
        spanner.exact(end)
    if steps.ran_out:
        raise TooLarge("there are too many spanning trees to try; use method='auto'")
    return [intervals.solution(nodes, sorted(edges)) for edges in spanner.results()]


def _skynet(question: Skyline, nodes: list[int]) -> list[IntervalFound]:
    spanner = _spanner(question, nodes, SKYNET_EDGES)
    question.reader.ran("skynet")
    with question.budget.steps(MODEST_STEPS):
        spanner.skynet(question.k == 1)
    return [question.intervals.solution(nodes, sorted(edges)) for edges in spanner.results()]


def _approximate(question: Skyline, nodes: list[int]) -> Batches:
    intervals = question.intervals

    def solve(shares: Shares) -> list[IntervalFound]:
        return [intervals.solution(nodes, best_forest(intervals.blend(*shares)))]

    question.reader.ran("supported")
    trees: dict[tuple[float, float], IntervalFound] = {}
    for (tree,) in question.supported(solve, WEIGHTED_SUMS):
        trees[tree.low, tree.high] = tree
        yield [tree]
    near: list[tuple[float, float, IntervalFound, int, int]] = []
    for tree in trees.values():
        found = swaps(intervals.low, nodes[0], tree.edges, not question.strictly_before, SWAPS)
        near += question.front(
            (tree.low + low, tree.high + high, tree, added, removed)
            for low, high, added, removed in found
        )
        question.reader.check()
    near = question.front(near)
    for *_, tree, added, removed in near[:: len(near) * len(nodes) // NEIGHBOUR_EDGES + 1]:
        yield [intervals.solution(nodes, sorted({*tree.edges, added} - {removed}))]
    with suppress(TooLarge):  # So that it never dominates `auto`.
        yield _skynet(question, nodes)
