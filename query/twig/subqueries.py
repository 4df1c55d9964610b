"""Splitting a twig into path sub-queries, and putting its wildcards back.

Qi, Candan and Sapino, "Sum-Max Monotonic Ranked Joins for Evaluating Top-K Twig Queries on
Weighted Data Graphs", section 4.4: a twig is not split at an inner `*`. `A//*[//B]//C` becomes
a path from A to B and a path from A to C, and the `*` is then any node of their common start.
So one pair of paths stands for many matches, or for none.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from wgsdb.query.twig.bound_twig import Occurrence, Twig, TwigPath
from wgsdb.storage.file.pages import Reader

# The steps along one path: its two ends, and the wildcards between them.
Subquery = tuple[int, ...]


def split(twig: Twig) -> list[Subquery]:
    """The sub-queries in preorder, so that each one after the first meets an earlier one."""
    inner = {step for step in twig.wild if step and twig.children(step)}
    subqueries = []
    for last in range(1, len(twig)):
        if last not in inner:
            steps = [twig.parents[last], last]
            while steps[0] in inner:
                steps.insert(0, twig.parents[steps[0]])
            subqueries.append(tuple(steps))
    return subqueries


def path_twig(twig: Twig, steps: Subquery) -> Twig:
    """A twig with one occurrence for each path that is as long as the sub-query allows."""
    limits = [twig.max_hops[step] for step in steps[1:]]
    last = None if None in limits else sum(filter(None, limits)) - len(limits) + 1
    return Twig(
        tuple(range(-1, len(limits))),
        (*[1] * len(limits), last),
        tuple(twig.selectors[step] for step in steps),
    )


def placements(
    reader: Reader, twig: Twig, cost: float, paths: Mapping[Subquery, TwigPath]
) -> Iterator[Occurrence]:
    """Every occurrence of `twig` that is made of these paths."""
    through = [[steps for steps in paths if step in steps[1:]] for step in range(len(twig))]

    def place(
        links: tuple[TwigPath, ...], depths: tuple[int, ...]
    ) -> Iterator[tuple[TwigPath, ...]]:
        """Go on from the first steps' links, and how far along its path each wildcard lies."""
        step = len(links)
        if step == len(twig):
            yield links
            return
        reader.check()
        first, *others = through[step]
        path, start, is_end = paths[first], depths[twig.parents[step]], first[-1] == step
        latest = min(
            len(paths[steps]) - len(steps) + 1 + steps.index(step) for steps in through[step]
        )
        latest = min(latest, start + (twig.max_hops[step] or latest))
        for stop in range(len(path) if is_end else start + 1, latest + 1):
            if any(paths[steps][start:stop] != path[start:stop] for steps in others):
                return
            yield from place((*links, path[start:stop]), (*depths, 0 if is_end else stop))

    for links in place(((),), (0,)):
        yield Occurrence(cost, (links[1][0][1], *(link[-1][2] for link in links[1:])), links)
