"""Skyline spanning trees: exact for small graphs, else the supported ones and their neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from wgsdb.query.skyline.intervals import Shares, Solution
from wgsdb.query.skyline.kruskal import Spanner
from wgsdb.query.skyline.pareto_labels import TooLarge, union
from wgsdb.query.skyline.question import MODEST_STEPS, Question, by_interval
from wgsdb.query.skyline.spanning import admitted_nodes, best_forest, edge_list, swaps

# `exact` and `skynet` hold the edges in memory, and so have limits on them.
EXACT_EDGES, SKYNET_EDGES = 2000, 200_000
# The edges that the trees of one result may hold in all.
TREE_EDGES = 20_000_000
WEIGHTED_SUMS, SWAPS = 48, 20_000


def skyline_spanning_trees(question: Question) -> Iterator[Solution]:
    intervals, reader = question.intervals, question.intervals.reader
    nodes = admitted_nodes(intervals.low)
    best = intervals.solution(nodes, best_forest(question.first))
    if len(best.edges) != len(nodes) - 1:
        return
    if question.method == "skynet":
        question.exact &= question.k == 1
        yield from question.unbeaten(_skynet(question, nodes) if best.edges else [best])
        return
    if question.k == 1 or not best.edges:
        reader.ran("exact")
        yield best
        return
    try:
        found = _exact(question, nodes)
    except TooLarge:
        if question.method == "exact":
            raise
        question.exact = False
        yield from question.gathered(_approximate(question, nodes))
    else:
        yield from question.unbeaten(found)


def _spanner(question: Question, nodes: list[int], most: int, steps: int) -> Spanner[int]:
    reader = question.intervals.reader
    links = edge_list(question.first, nodes, most + 1)
    if len(links) > most:
        raise TooLarge(f"this method spans graphs of at most {most:,} edges; use method='auto'")
    return Spanner(reader, len(nodes), links, question.strictly_before, steps, TREE_EDGES)


def _exact(question: Question, nodes: list[int]) -> list[Solution]:
    intervals = question.intervals
    spanner = _spanner(question, nodes, EXACT_EDGES, question.steps)
    intervals.reader.ran("exact")
    end = intervals.solution(nodes, best_forest(intervals.high)).high
    return [intervals.solution(nodes, sorted(edges)) for edges in spanner.exact(end)]


def _skynet(question: Question, nodes: list[int]) -> list[Solution]:
    spanner = _spanner(question, nodes, SKYNET_EDGES, MODEST_STEPS)
    question.intervals.reader.ran("skynet")
    trees = spanner.skynet(question.k == 1)
    return [question.intervals.solution(nodes, sorted(edges)) for edges in trees]


def _approximate(question: Question, nodes: list[int]) -> Iterator[list[Solution]]:
    intervals = question.intervals

    def solve(shares: Shares) -> list[Solution]:
        return [intervals.solution(nodes, best_forest(intervals.blend(*shares)))]

    intervals.reader.ran("supported")
    trees: dict[tuple[float, float], Solution] = {}
    for (tree,) in question.supported(solve, WEIGHTED_SUMS):
        trees[tree.low, tree.high] = tree
        yield [tree]
    near = [
        (tree.low + low, tree.high + high, tree, added, removed)
        for tree in trees.values()
        for low, high, added, removed in swaps(
            intervals.low, nodes[0], tree.edges, not question.strictly_before, SWAPS
        )
    ]
    near = union(sorted(near, key=by_interval), [], question.strictly_before)
    for *_, tree, added, removed in near[:: len(near) * len(nodes) // (TREE_EDGES // 10) + 1]:
        yield [intervals.solution(nodes, sorted({*tree.edges, added} - {removed}))]
    with suppress(TooLarge):  # So that `auto` is never beaten by it.
        yield _skynet(question, nodes)
