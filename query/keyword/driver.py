"""Finding the k best choices of a holder per keyword, by each method.

The exact method goes in rounds. Each bounds the holders by what their balls show, drops the
hopeless ones, and branches on the rest with lower bounds for unknown distances. If an unknown
distance matters, the balls grow by about as much work as has been done so far. Once that passes
the cost of a search per keyword, the paper's connection nodes supply a bound and steer the balls.

Invariant: `best` holds only true costs, so it is an answer at any moment.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator

from wgsdb.query.keyword.balls import Balls
from wgsdb.query.keyword.bounds import Bounds
from wgsdb.query.keyword.branching import branch
from wgsdb.query.keyword.connection import Connections
from wgsdb.query.keyword.growth import Growth
from wgsdb.query.keyword.keyword_nodes import Holders
from wgsdb.query.keyword.overlap import Overlap
from wgsdb.query.keyword.pairs import Match, Pairs, Picks, assignments
from wgsdb.query.keyword.pool import Pool
from wgsdb.query.keyword.swaps import improve_by_swaps
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.errors import QueryError

# Work is counted, not timed, so that answers are the same everywhere. Reading an arc counts 4.
BUDGET = 50_000_000
UNGUIDED_BUDGET = 16_000_000
# What connection nodes cost, for each edge and keyword, and for each holder.
EDGE_WORK, HOLDER_WORK = 24, 256
# So many choices with an unknown distance are listed in a round.
DOUBTS = 256
LEAST_GROWTH = 4_000
LEAST_BRANCHING = 50_000
MOST_BALL_BYTES = 1 << 30
UNLIMITED = sys.maxsize


class Solver:
    """For two keywords or more, each with a holder. `run` fills `best`."""

    def __init__(self, holders: Holders, labels: Labels | None, k: int) -> None:
        self.best = Pool(holders, k)
        self._pairs = Pairs(holders, labels)
        self.rounds = 0
        self._holders = holders
        self._unread_labels = labels
        # What connection nodes propose: all of them, at their sums of distances; and those
        # where the balls meet, at upper bounds on the costs.
        self._stars, self._proposals = Pool(holders, k), Pool(holders, k)
        self._alive = holders.all()
        self._start = holders.work

    def run(self, method: str) -> bool:
        """Returns whether the answers are proven to be the best."""
        holders, reader = self._holders, self._holders.graph.reader
        reader.ran("exact" if method == "auto" else method)
        if method in ("connection", "content"):
            self._connect(content_only=method == "content")
            return not self.best
        self._use(Balls(holders))
        searches = min(EDGE_WORK * holders.keywords * holders.graph.edge_rows, UNGUIDED_BUDGET)
        if self._prove(searches + HOLDER_WORK * len(holders)):
            return True
        reader.ran("connection")
        before = holders.work
        self._balls.guide = self._connect(content_only=False)
        self._weigh(self._proposals)
        budget = max(BUDGET, 4 * (holders.work - before))
        if not self.best or self._prove(budget):
            return True
        reader.ran("swaps")
        improve_by_swaps(self.best, budget)
        if len(self.best) == math.prod(holders.sizes()):
            return True
        if method == "exact" and not self._prove(UNLIMITED):
            raise QueryError(
                f"an exact search for these keywords needs over {MOST_BALL_BYTES >> 20} MiB; "
                "use method 'auto', or build the hubs index"
            )
        return method == "exact"

    def matches(self, proven: bool) -> Iterator[Match]:
        """The answers in `best`, cheapest first but for rounding and better assignments."""
        for _, picks in self.best.items():
            yield self._pairs.match(picks if proven else self._reassigned(picks))

    def salvage(self) -> None:
        """After a timeout, make answers of what was only proposed."""
        self._weigh(self._proposals)
        self._weigh(self._stars)

    def _weigh(self, proposals: Pool) -> None:
        for _, picks in proposals.items():
            cheapest = self._reassigned(picks)
            self.best.add(cheapest, self._pairs.cost(cheapest))

    def _reassigned(self, picks: Picks) -> Picks:
        return min(assignments(self._holders, picks), key=self._pairs.cost)

    def _connect(self, content_only: bool) -> Connections:
        connections = Connections(self._holders, content_only)
        connections.run(self._stars)
        self._weigh(self._stars)
        return connections

    def _use(self, balls: Balls) -> None:
        self._balls = self._pairs.balls = balls

    def _prove(self, work: int) -> bool:
        """Go round until the best are proven, or about `work` more has been done."""
        holders = self._holders
        stop = min(holders.work + work, UNLIMITED)
        while holders.work < stop and self._balls.nbytes < MOST_BALL_BYTES:
            self.rounds += 1
            self._consider_labels()
            before = holders.work
            overlap = Overlap(self._balls, self._alive)
            overlap.propose(self._proposals)
            bounds, doubtful = Bounds(overlap), Pool(holders, DOUBTS)
            some, most = self._spent() + LEAST_BRANCHING, max(stop - before, holders.work - before)
            finished = branch(bounds, self.best, doubtful, self._ceiling(), some, most)
            growth = Growth(bounds, doubtful, self._ceiling(), finished)
            self._alive = growth.alive()
            if not growth:
                if finished:
                    return True
            elif self._balls.are_labels:  # They are cut off at `max_distance`.
                guide = self._balls.guide
                self._use(Balls(holders))
                self._balls.guide = guide
            elif holders.work < stop:
                most = min(self._spent() + LEAST_GROWTH, stop - holders.work)
                growth.run(most, min((holders.work - before) // 2 + LEAST_GROWTH, most))
        return False

    def _spent(self) -> int:
        return self._holders.work - self._start

    def _ceiling(self) -> float:
        """Only a choice that costs less can improve on `best`, or on k of the proposals."""
        proposed = math.nextafter(self._proposals.limit * self._holders.nudge**2, math.inf)
        return min(self.best.cutoff, proposed)

    def _consider_labels(self) -> None:
        """Turn to the labels once they cost about as much as the balls have so far."""
        labels = self._unread_labels
        if labels is None:
            return
        if self._balls.label_work(labels, self._alive) <= self._spent() // 2 + LEAST_BRANCHING:
            self._balls.read_labels(labels, self._alive)
            self._unread_labels = None
