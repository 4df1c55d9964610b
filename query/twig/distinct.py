"""Keeping only the cheapest occurrence for each choice of nodes.

Skipping repeats is cheapest while they are few, but two nodes may be joined by exponentially
many paths. So when repeats pile up, the choices that remain are split into parts that exclude
those seen (Lawler, "A Procedure for Computing the K Best Solutions to Discrete Optimization
Problems"), and each part is searched on its own.

Cost: at most two searches per step and answer.
Invariant: the parts are disjoint, and none holds an occurrence cheaper than its key.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import count

from wgsdb.query.core.budget import Reservation
from wgsdb.query.twig.bound_twig import Occurrence, Twig

# A part is split once it has given more than this many repeats for each answer, and `SPARE` more.
REPEATS, SPARE = 8, 100
PART_BYTES = 1000


def distinct_nodes(
    twig: Twig, search: Callable[[Twig], Iterator[Occurrence]], held: Reservation
) -> Iterator[Occurrence]:
    """Of what `search(twig)` gives, the first occurrence with each tuple of nodes."""
    turns = count()
    parts = [(0.0, next(turns), twig)]
    while parts:
        least, _, part = heapq.heappop(parts)
        seen: dict[tuple[int, ...], None] = {}
        for turn, found in enumerate(search(part)):
            least = max(least, found.cost)
            if (parts and least > parts[0][0]) or turn > SPARE + (REPEATS + 1) * len(seen):
                for rest in _without(part, seen, 0) if seen else [part]:
                    held.add(PART_BYTES if seen else 0)
                    heapq.heappush(parts, (least, next(turns), rest))
                break
            if found.nodes not in seen:
                seen[found.nodes] = None
                yield found


def _without(twig: Twig, choices: Iterable[tuple[int, ...]], step: int) -> Iterator[Twig]:
    """Disjoint twigs that match all but `choices`, which agree before `step`."""
    by_node: dict[int, list[tuple[int, ...]]] = {}
    for choice in choices:
        by_node.setdefault(choice[step], []).append(choice)
    selector = twig.selectors[step]
    if selector.estimate > len(by_node):
        yield twig.restricted(step, selector.without(by_node))
    if step + 1 < len(twig):
        for node, alike in by_node.items():
            yield from _without(twig.restricted(step, selector.only(node)), alike, step + 1)
