"""Confidence intervals by Student's t: of a mean, and of the ratio of two paired means."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from functools import cache

import numpy as np

_GRID = 20_001


def half_width(values: Sequence[float], level: float = 0.95) -> float | None:
    """How far the interval reaches on either side of the mean. It needs two values."""
    if len(values) < 2:
        return None
    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return student_t(level, len(values) - 1) * error


def ratio_interval(
    above: Sequence[float], below: Sequence[float], level: float
) -> tuple[float, float, float]:
    """The ratio of the means, and its interval by the delta method on its logarithm."""
    top, bottom = statistics.fmean(above), statistics.fmean(below)
    if not (top and bottom):
        return (math.inf if top else 0.0 if bottom else 1.0), 0.0, math.inf
    reach = half_width([a / top - b / bottom for a, b in zip(above, below, strict=True)], level)
    factor = math.inf if reach is None else math.exp(reach)
    return top / bottom, top / bottom / factor, top / bottom * factor


@cache
def student_t(level: float, freedom: int) -> float:
    """The t that |T| stays below with that probability.

    With t = sqrt(freedom) tan(angle), the angle's density is cos^(freedom - 1).
    """
    angles = np.linspace(0, math.pi / 2, _GRID)
    density = np.cos(angles) ** (freedom - 1)
    mass = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return math.sqrt(freedom) * math.tan(np.interp(level * mass[-1], mass, angles))
