"""Fronts of two costs, in which sums that differ only by rounding are equal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from wgsdb.query.core.tolerance import above, below
from wgsdb.storage.errors import Error

# Its first two items are its costs.
Point = TypeVar("Point", bound=Sequence[Any])
# Whether each of the two costs is a sum of integers.
Integral = tuple[bool, bool]


def non_dominated(points: Iterable[Point], integral: Integral) -> Iterator[Point]:
    """The front of points that ascend by their first cost: no two tie in either cost.

    A point is held back until the next shows that it stands, or `points` ends in an error.
    """
    held: Point | None = None
    try:
        for point in points:
            if held is None or point[1] < below(held[1], integral[1]):
                if held is not None and point[0] > above(held[0], integral[0]):
                    yield held
                held = point
    except Error:
        if held is not None:
            yield held
        raise
    if held is not None:
        yield held


def distinct(points: Iterable[Point], integral: Integral) -> Iterator[Point]:
    """One of each pair of costs, in order, of points that ascend by their first cost."""
    tied: list[Point] = []
    try:
        for point in points:
            if tied and point[0] > above(tied[0][0], integral[0]):
                ended, tied = tied, []
                yield from _by_second(ended, integral[1])
            tied.append(point)
    except Error:
        yield from _by_second(tied, integral[1])
        raise
    yield from _by_second(tied, integral[1])


def _by_second(points: list[Point], integral: bool) -> Iterator[Point]:
    last = None
    for point in sorted(points, key=lambda point: point[1]):
        if last is None or point[1] > above(last, integral):
            last = point[1]
            yield point
