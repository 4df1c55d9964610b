"""Closing in on a cheapest tree of an instance, from above and from below.

From above: local search from perturbed or annealed starts, and recombination, which solves the
small instance that two trees make up together (Ribeiro, Uchoa and Werneck, "A Hybrid GRASP with
Perturbations for the Steiner Problem in Graphs"). From below: dual ascent, whose reduced costs
also rule out edges and point to good trees. When few terminals are left, the subset search.

Invariant: if any tree costs less than `cost`, a cheapest one is in the current instance.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from wgsdb.query.trees.solver.ascent import Ascent
from wgsdb.query.trees.solver.draft import Draft
from wgsdb.query.trees.solver.instance import Instance, Solution
from wgsdb.query.trees.solver.local_search.anneal import anneal
from wgsdb.query.trees.solver.local_search.insertion import Insertion
from wgsdb.query.trees.solver.local_search.key_paths import Exchange
from wgsdb.query.trees.solver.local_search.rooted import Rooted
from wgsdb.query.trees.solver.reduce import reduced
from wgsdb.query.trees.solver.subsets import MOST_TERMINALS, SubsetSearch, TooLarge

# With this many terminals the subset search is expected to finish; with very few, to be quickest.
FEW, VERY_FEW = 12, 4
# How deep the solvers of sub-instances nest.
DEPTH = 2
# How often the subset search may turn out not to fit before a proof is given up.
REFUSALS = 3


class Solver:
    """`best` is the cheapest tree found that beats the `cost` known at the start, if any."""

    def __init__(
        self, instance: Instance, memory: float, cost: float = math.inf, depth: int = DEPTH
    ) -> None:
        self.instance, self.effort = instance, instance.effort
        self.memory, self.depth = memory, depth
        self.best: Solution | None = None
        self.cost = cost
        self._bound = -math.inf
        self._tree: Solution | None = None  # The cheapest known in the current instance.
        self._last: Solution | None = None  # The latest local optimum.
        self._rounds, self._sweeps = 0, 100
        self._root = 0, -math.inf  # The terminal whose ascent rose highest, and how high.
        # The steps allowed for the last subset search, and the instance that did not fit in memory.
        self._attempt, self._refusals = 0.0, 0
        self._too_large: Instance | None = None
        # The steps charged to each activity. The one with the fewest goes next.
        self._charged: dict[Callable[[], float], float] = dict.fromkeys(
            (self.tighten, self._try_subsets, self.shake, self.wander), 0.0
        )

    @property
    def proven(self) -> bool:
        return self._bound > self.instance.below(self.cost)

    @property
    def bound(self) -> float:
        """No tree of the instance costs less than this, or than `cost`."""
        return self.cost if self.proven else self._bound

    def start(self) -> None:
        """Reduce the instance and find a locally cheapest tree."""
        self._move_to(self.instance, None)
        if self.instance.terminal_count <= VERY_FEW:
            self._charged[self._try_subsets] = -1

    def improve(self, steps: float, only_for_proof: bool = False) -> None:
        """Go on until the tree is proven cheapest, or for `steps` of work.

        If `only_for_proof`, stop also when the subset search has failed to fit several times.
        """
        with self.effort.allowing(steps):
            while not self.proven and not (only_for_proof and self._refusals >= REFUSALS):
                activity = min(self._charged, key=self._charged.__getitem__)
                before = self.effort.done
                rate = activity()
                self._charged[activity] += rate * (self.effort.done - before + 1000)

    def finish(self) -> None:
        """Search the subsets, which proves the tree cheapest. May raise `TooLarge`."""
        limit = self.instance.below(self.cost)
        search = SubsetSearch(self.instance, self._root[0], limit, self.memory)
        try:
            tree = search.run()
        finally:
            self._bound = max(self._bound, search.bound)
        if tree is not None:
            self._offer(tree)
        self._bound = math.inf

    def tighten(self) -> float:
        """Raise the bound, and drop the edges that no cheaper tree can use.

        Like each activity, it returns the rate at which its steps are charged.
        """
        instance, tree = self.instance, self._tree
        assert tree is not None
        root = self._rounds and int(self.effort.random() * instance.terminal_count)
        self._rounds += 1
        ascent = Ascent(instance, root)
        try:
            ascent.run()
        finally:
            self._bound = max(self._bound, ascent.bound)
        if ascent.bound > self._root[1]:
            self._root = root, ascent.bound
        before = self.cost
        if not self.proven and self.depth:
            self._solve_within(self._core(ascent), tree, 50 * instance.edge_count)
        if self.proven:
            return 1
        draft = ascent.within(instance.below(self.cost))
        draft.keep(self._tree or tree)
        smaller = draft.finish()
        if smaller.edge_count > 0.95 * instance.edge_count:
            return 0.3 if self.cost < before else min(self._rounds, 4)
        self._move_to(smaller, self._tree)
        return 0 if self.instance.edge_count < 0.6 * instance.edge_count else 0.25

    def _core(self, ascent: Ascent) -> Draft:
        """The edges with the least reduced costs: at first only those that are free."""
        share = self.effort.random() * min(0.1 * (self._rounds - 1), 0.3)
        limit = ascent.bound + share * (self.cost - ascent.bound)
        return ascent.within(self.instance.above(limit))

    def shake(self) -> float:
        """Descend under perturbed costs: afresh, from the best tree, or from the last one."""
        instance, start, random = self.instance, self._tree, self.effort.random
        assert start is not None
        noisy = Rooted(instance.perturbed(0.02 + 0.5 * random() ** 2))
        if self._last is not None and self._last.instance is instance and random() < 0.6:
            start = self._last
        if random() < 0.2:
            noisy.grow(int(random() * instance.terminal_count))
        else:
            noisy.load(start)
        *_, other = descend(noisy, passes=2)
        rooted = Rooted(instance)
        rooted.load(other)
        return self._recombine(rooted)

    def wander(self) -> float:
        """Anneal the best tree, for longer each time. That cannot shift long paths."""
        tree = self._tree
        assert tree is not None
        if self.depth < DEPTH or len(tree) > 4 * self.instance.terminal_count:
            return math.inf
        rooted = Rooted(self.instance)
        rooted.load(tree)
        self._sweeps = min(2 * self._sweeps, 10_000)
        anneal(rooted, 0.07 + 0.12 * self.effort.random(), self._sweeps * len(tree))
        return self._recombine(rooted)

    def _recombine(self, rooted: Rooted) -> float:
        """Polish a new tree and recombine it with the best. Work that gains is charged less."""
        tree, before = self._tree, self.cost
        assert tree is not None
        self._last = self._polish(rooted)
        if self.depth:
            draft = Draft(self.instance, False)
            draft.keep(tree)
            self._solve_within(draft, self._last)
        return 0.3 if self.cost < before else 1

    def _try_subsets(self) -> float:
        count = self.instance.terminal_count
        if count > MOST_TERMINALS or self._too_large is self.instance:
            self._refusals += 1
            return self.effort.done / 1000  # Its turn comes again when the work has doubled.
        first = (1e5 + 20 * self.instance.edge_count * count) * (30 if count <= FEW else 1)
        self._attempt = max(3 * self._attempt, first)
        try:
            with self.effort.allowing(self._attempt):
                self.finish()
        except TooLarge:
            self._too_large = self.instance
        return 0.25 if count <= FEW else count / FEW

    def _solve_within(self, draft: Draft, tree: Solution, steps: float = 0) -> None:
        """Solve the instance of a draft's edges and a tree's, and polish the result here."""
        draft.keep(tree)
        inner = Solver(draft.finish(), self.memory, depth=self.depth - 1)
        try:
            inner.start()
            if inner.depth:
                inner.improve(max(steps, 200 * inner.instance.edge_count))
        finally:
            if inner.best is not None:
                self._offer(inner.best.lifted(self.instance))
        if inner.best is not None:
            rooted = Rooted(self.instance)
            rooted.load(inner.best.lifted(self.instance))
            self._polish(rooted)

    def _move_to(self, instance: Instance, guide: Solution | None) -> None:
        rooted = Rooted(reduced(instance))
        rooted.grow(0, guide)
        self.instance, self._tree, self._root = rooted.instance, None, (0, -math.inf)
        self._polish(rooted)
        if self.instance.terminal_count == 1 or rooted.cost == math.inf:
            self._bound = math.inf

    def _polish(self, rooted: Rooted) -> Solution:
        for tree in descend(rooted):
            self._offer(tree)
        return tree

    def _offer(self, tree: Solution) -> None:
        if tree.cost < self.cost:
            self.best, self.cost = tree, tree.cost
        if self._tree is None or tree.cost <= self._tree.cost:
            self._tree = tree


def descend(rooted: Rooted, passes: int = 50) -> Iterator[Solution]:
    """The tree as it is, then after each sweep that makes it cheaper."""
    best = rooted.solution()
    yield best
    if rooted.cost == math.inf or not len(best):
        return
    moves, idle = (Insertion(rooted), Exchange(rooted)), 0
    for turn in range(2 * passes):
        moves[turn % 2].sweep()
        if rooted.cost <= rooted.instance.below(best.cost):
            best, idle = rooted.solution(), 0
            yield best
        elif (idle := idle + 1) == 2 or rooted.cost > best.cost:
            return
