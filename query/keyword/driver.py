"""Finding the k best choices of a node per keyword, by each method.

The exact method goes in rounds. Each bounds the keyword nodes by what their balls show, drops the
hopeless ones, and branches on the rest with lower bounds for unknown distances. If an unknown
distance matters, the balls grow by about as much work as has been done so far. Once that passes
the cost of a search per keyword, the paper's connection nodes supply a bound and steer the balls.

Invariant: `best` holds only true costs, so it is an answer at any moment.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.keyword.balls import Balls
from wgsdb.query.keyword.baselines import connect_on_labels, try_every_choice
from wgsdb.query.keyword.bounds import NodeBounds
from wgsdb.query.keyword.branching import branch
from wgsdb.query.keyword.connection import Connections
from wgsdb.query.keyword.growth import Growth
from wgsdb.query.keyword.keyword_nodes import KeywordNodes
from wgsdb.query.keyword.overlap import Overlap
from wgsdb.query.keyword.pairs import KeywordMatch, PairPaths, Picks, assignments
from wgsdb.query.keyword.pool import Pool
from wgsdb.query.keyword.swaps import improve_by_swaps
from wgsdb.query.paths.hubs.labels import Labels

# The steps that `auto` may take once it has connection nodes, and at most before that. Reading
# an arc counts 4. The keyword benchmark is the test of other values for these numbers.
BUDGET = 50_000_000
UNGUIDED_BUDGET = 16_000_000
# What connection nodes cost, for each edge and keyword, and for each keyword node.
EDGE_WORK, NODE_WORK = 24, 256
# So many choices with an unknown distance are listed in a round.
UNRESOLVED = 256
LEAST_GROWTH = 4_000
LEAST_BRANCHING = 50_000
UNLIMITED = sys.maxsize


class KeywordSolver:
    """For two keywords or more, each with a node. `run` fills `best`, and counts in `stats`."""

    def __init__(
        self, content: KeywordNodes, labels: Labels | None, k: int, stats: dict[str, Any]
    ) -> None:
        self.best = Pool(content, k)
        self._pairs = PairPaths(content, labels)
        self._content, self._budget, self._stats = content, content.budget, stats
        self._labels = self._unread_labels = labels
        # What connection nodes propose: all of them, at their sums of distances; and those
        # where the balls meet, at upper bounds on the costs.
        self._stars, self._proposals = Pool(content, k), Pool(content, k)
        self._alive = content.all()
        self._start = self._budget.done
        stats["rounds"] = 0

    def run(self, method: str) -> bool:
        """Returns whether the answers are proven to be the best."""
        self._budget.reader.ran("exact" if method == "auto" else method)
        if method == "exhaustive":
            try_every_choice(self.best, self._labels, self._stats)
            return True
        if method in ("connection-hubs", "content-hubs"):
            assert self._labels is not None
            connect_on_labels(self._stars, self._labels, method == "content-hubs", self._stats)
            self._weigh(self._stars)
            return not self.best and self._labels.max_distance == math.inf
        if method in ("connection", "content"):
            self._connect(content_only=method == "content")
            return not self.best
        return self._search(insist=method == "exact")

    def _search(self, insist: bool) -> bool:
        content, budget = self._content, self._budget
        self._use(Balls(content))
        searches = min(EDGE_WORK * content.keywords * content.graph.edge_rows, UNGUIDED_BUDGET)
        if self._try_to_prove(searches + NODE_WORK * len(content)):
            return True
        budget.reader.ran("connection")
        before = budget.done
        self._balls.guide = self._connect(content_only=False)
        self._weigh(self._proposals)
        steps = max(BUDGET, 4 * (budget.done - before))
        if not self.best or self._try_to_prove(steps):
            return True
        budget.reader.ran("swaps")
        with suppress(TooLarge), budget.steps(steps):
            improve_by_swaps(self.best)
        if len(self.best) == math.prod(content.sizes()):
            return True
        return insist and self._prove(UNLIMITED)

    def matches(self, proven: bool) -> Iterator[KeywordMatch]:
        """The answers in `best`, cheapest first but for rounding and better assignments."""
        for _, picks in self.best.items():
            yield self._pairs.match(picks if proven else self._reassigned(picks))

    def salvage(self) -> None:
        """When time or memory has run out, make answers of what was only proposed."""
        self._weigh(self._proposals)
        self._weigh(self._stars)

    def _weigh(self, proposals: Pool) -> None:
        for _, picks in proposals.items():
            cheapest = self._reassigned(picks)
            self.best.add(cheapest, self._pairs.cost(cheapest))

    def _reassigned(self, picks: Picks) -> Picks:
        return min(assignments(self._content, picks), key=self._pairs.cost)

    def _connect(self, content_only: bool) -> Connections:
        connections = Connections(self._content, content_only)
        connections.run(self._stars)
        self._stats["connection_nodes"] = connections.proposed
        self._weigh(self._stars)
        return connections

    def _use(self, balls: Balls) -> None:
        balls.guide = self._pairs.balls.guide if self._pairs.balls else None
        self._balls = self._pairs.balls = balls

    def _try_to_prove(self, steps: int) -> bool:
        """`_prove`; but if memory runs out, let go of the balls."""
        with suppress(TooLarge):
            return self._prove(steps)
        self._use(Balls(self._content))
        return False

    def _prove(self, steps: int) -> bool:
        """Go round until the best are proven, or about so many more steps have been taken."""
        content, budget = self._content, self._budget
        stop = min(budget.done + steps, UNLIMITED)
        while budget.done < stop:
            self._stats["rounds"] += 1
            self._consider_labels()
            before = budget.done
            overlap = Overlap(self._balls, self._alive)
            overlap.propose(self._proposals)
            bounds, unresolved = NodeBounds(overlap), Pool(content, UNRESOLVED)
            some, most = self._spent() + LEAST_BRANCHING, max(stop, budget.done) - before
            finished = branch(bounds, self.best, unresolved, self._ceiling(), some, most)
            growth = Growth(bounds, unresolved, self._ceiling(), finished)
            self._alive = growth.alive()
            if not growth:
                if finished:
                    return True
            elif self._balls.are_labels:  # They are cut off at `max_distance`.
                self._use(Balls(content))
            elif budget.done < stop:
                most = min(self._spent() + LEAST_GROWTH, stop - budget.done)
                growth.run(most, min((budget.done - before) // 2 + LEAST_GROWTH, most))
            del overlap, bounds, growth  # Their memory goes back before the next round's is taken.
        return False

    def _spent(self) -> int:
        return self._budget.done - self._start

    def _ceiling(self) -> float:
        """Only a choice that costs less can improve on `best`, or on k of the proposals."""
        proposed = math.nextafter(self._proposals.limit * self._content.nudge**2, math.inf)
        return min(self.best.cutoff, proposed)

    def _consider_labels(self) -> None:
        """Turn to the labels once they cost about as much as the balls have so far."""
        labels = self._unread_labels
        if labels is None:
            return
        if self._balls.label_work(labels, self._alive) <= self._spent() // 2 + LEAST_BRANCHING:
            self._unread_labels = None
            self._balls.read_labels(labels, self._alive)
