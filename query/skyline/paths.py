"""Skyline paths."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import starmap

from wgsdb.query.paths.shortest import PathFinder
from wgsdb.query.skyline.intervals import Solution
from wgsdb.query.skyline.overlapping import overlapping_paths
from wgsdb.query.skyline.path_front import PathFront
from wgsdb.query.skyline.question import EXACT_LABELS, Question


def skyline_paths(question: Question, source: int, target: int) -> Iterator[Solution]:
    intervals = question.intervals
    if question.method == "skynet":
        intervals.reader.ran("skynet")
        question.exact &= not question.strictly_before
        paths = question.skynet([source]).paths_to(target)
        yield from question.unbeaten(intervals.solution(*path[2:]) for path in paths)
        return
    intervals.reader.ran("exact")
    if not question.strictly_before:
        front = PathFront(intervals, question.order, source, target, question.epsilon, EXACT_LABELS)
        yield from question.stairs(starmap(intervals.solution, front))
    elif shortest := PathFinder(intervals.high, True).path(source, target):
        end = intervals.solution(shortest.nodes, shortest.edges).high
        found = overlapping_paths(intervals.low, source, target, end, EXACT_LABELS)
        yield from starmap(intervals.solution, found)
