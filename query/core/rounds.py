"""`k=None` for a method that must know k: solve again for ever larger k.

Cost: a constant factor over one run for the last k, if a run's cost grows at least as k does.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Protocol, TypeVar

from wgsdb.query.core.tolerance import below

GROWTH = 4


class Costed(Protocol):
    @property
    def cost(self) -> float: ...


A = TypeVar("A", bound=Costed)


def in_rounds(
    solve: Callable[[int], Iterable[A]], identity: Callable[[A], Hashable], integral: bool, k: int
) -> Iterator[A]:
    """All the answers, each once. `solve(k)` gives up to k, cheapest first, starting with `k`.

    One that turns up after a dearer one was given is passed over, since the order is promised.
    After a timeout, `solve` gives what it has and then raises.
    """
    given: set[Hashable] = set()
    floor = 0.0
    while True:
        count = 0
        for answer in solve(k):
            count += 1
            if answer.cost >= floor and identity(answer) not in given:
                given.add(identity(answer))
                floor = max(floor, below(answer.cost, integral))
                yield answer
        if count < k:
            return
        k *= GROWTH
