"""Skyline paths."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import starmap

from wgsdb.query.core.pareto_paths import ParetoPaths
from wgsdb.query.paths.shortest import PathFinder
from wgsdb.query.skyline.intervals import IntervalFound, Shares
from wgsdb.query.skyline.overlapping import overlapping_paths
from wgsdb.query.skyline.question import Batches, Skyline

WEIGHTED_SUMS = 48


def skyline_paths(question: Skyline, source: int, target: int) -> Iterator[IntervalFound]:
    intervals = question.intervals
    if question.method == "skynet":
        question.reader.ran("skynet")
        question.outcome.exact &= not question.strictly_before
        paths = question.skynet([source]).paths_to(target)
        yield from question.front(intervals.solution(*path[2:]) for path in paths)
    elif question.method == "exhaustive":
        yield from question.gathered(_exhaustive(question, source, target))
    else:
        exact = question.in_order(_exact(question, source, target))
        yield from question.falling_back(exact, _supported(question, source, target))


def _exact(question: Skyline, source: int, target: int) -> Iterator[IntervalFound]:
    intervals = question.intervals
    question.reader.ran("exact")
    if not question.strictly_before:
        search = ParetoPaths(question.first, question.second, question.integral)
        guide = None if intervals.unrelated else intervals.low
        for path in search.front(source, target, question.epsilon, guide):
            question.outcome.stats["labels"] = len(search.labels)
            yield intervals.solution(*path)
    elif shortest := _cheapest(question, source, target, (0, 1)):
        end = question.latest_start(shortest[0].high)
        yield from starmap(
            intervals.solution, overlapping_paths(intervals.low, source, target, end)
        )


def _supported(question: Skyline, source: int, target: int) -> Batches:
    question.reader.ran("supported")
    yield from question.supported(
        lambda shares: _cheapest(question, source, target, shares), WEIGHTED_SUMS
    )


def _cheapest(question: Skyline, source: int, target: int, shares: Shares) -> list[IntervalFound]:
    path = PathFinder(question.intervals.blend(*shares), True).path(source, target)
    return [] if path is None else [question.intervals.solution(path.nodes, path.edges)]


def _exhaustive(question: Skyline, source: int, target: int) -> Batches:
    if source == target and question.first.admits(source):
        yield [IntervalFound(0, 0, [source], [])]
    for trees in question.exhaustive([[source], [target]]):
        yield [_as_path(question, source, set(tree.edges)) for tree in trees]


def _as_path(question: Skyline, source: int, edges: set[int]) -> IntervalFound:
    nodes, ordered = [source], []
    while edges:
        node, edge, _ = next(arc for arc in question.first.arcs(nodes[-1]) if arc[1] in edges)
        edges.remove(edge)
        nodes.append(node)
        ordered.append(edge)
    return question.intervals.solution(nodes, ordered)
