"""What makes a front of float costs right."""

import itertools
import math


def is_near(a, b, share=1e-10):
    return all(math.isclose(x, y, rel_tol=share) for x, y in zip(a, b, strict=True))


def assert_front(costs, every):
    """`costs` are some of `every`, cover all of it, and differ by more than rounding in both."""
    assert all(any(is_near(cost, other) for other in every) for cost in costs)
    for first, second in every:
        assert any(a <= first * (1 + 1e-10) and b <= second * (1 + 1e-10) for a, b in costs)
    for (a, b), (c, d) in itertools.pairwise(costs):
        assert a < c * (1 - 1e-13) and d < b * (1 - 1e-13)
