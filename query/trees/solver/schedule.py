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

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.ascent import Ascent
from wgsdb.query.trees.solver.draft import Draft
from wgsdb.query.trees.solver.instance import Instance, Solution
from wgsdb.query.trees.solver.local_search.anneal import anneal
from wgsdb.query.trees.solver.local_search.insertion import VertexInsertion
from wgsdb.query.trees.solver.local_search.key_paths import KeyPathSearch
from wgsdb.query.trees.solver.local_search.rooted import RootedTree
from wgsdb.query.trees.solver.reduce import reduced
from wgsdb.query.trees.solver.subsets import MOST_TERMINALS, SubsetSearch


class Solver:
    """`best` is the cheapest tree found that beats the `cost` known at the start, if any."""

    def __init__(
        self, instance: Instance, cost: float = math.inf, depth: int = tuning.DEPTH
    ) -> None:
        self.instance, self.budget, self.depth = instance, instance.budget, depth
        self._random, self._began = instance.random.next, instance.budget.done
        self.best: Solution | None = None
        self.cost = cost
        self._bound = -math.inf
        self._tree: Solution | None = None  # The cheapest known in the current instance.
        self._last: Solution | None = None  # The latest local optimum.
        self._rounds, self._sweeps = 0, tuning.FIRST_SWEEPS
        self._root = 0, -math.inf  # The terminal whose ascent rose highest, and how high.
        # The steps allowed for the last subset search, and the instance that did not fit in memory.
        self._attempt, self._refusals = 0.0, 0
        self._too_large: Instance | None = None
        # The steps charged to each activity. The one with the fewest goes next.
        self._charged: dict[Callable[[], float], float] = dict.fromkeys(
            (self.bound_and_reduce, self._try_subsets, self.perturb, self.anneal), 0.0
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
        if self.instance.terminal_count <= tuning.VERY_FEW:
            self._charged[self._try_subsets] = -1

    def improve(self, steps: float, only_for_proof: bool = False) -> None:
        """Go on until the tree is proven cheapest, or for `steps` of work.

        If `only_for_proof`, stop also when the subset search has failed to fit several times.
        """
        with self.budget.steps(steps):
            while not self.proven and not (only_for_proof and self._refusals >= tuning.REFUSALS):
                activity = min(self._charged, key=self._charged.__getitem__)
                before = self.budget.done
                rate = activity()
                self._charged[activity] += rate * (self.budget.done - before + tuning.TURN_STEPS)

    def finish(self) -> None:
        """Search the subsets, which proves the tree cheapest. May raise `TooLarge`."""
        limit = self.instance.below(self.cost)
        search = SubsetSearch(self.instance, self._root[0], limit)
        try:
            tree = search.run()
        finally:
            self._bound = max(self._bound, search.bound)
        if tree is not None:
            self._offer(tree)
        self._bound = math.inf

    def bound_and_reduce(self) -> float:
        """Raise the bound, and drop the edges that no cheaper tree can use.

        Like each activity, it returns the rate at which its steps are charged.
        """
        instance, tree = self.instance, self._tree
        assert tree is not None
        root = self._rounds and int(self._random() * instance.terminal_count)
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
            self._solve_within(
                self._core(ascent), tree, tuning.CORE_STEPS_PER_EDGE * instance.edge_count
            )
        if self.proven:
            return 1
        draft = ascent.within(instance.below(self.cost))
        draft.keep(self._tree or tree)
        smaller = draft.finish()
        if smaller.edge_count > tuning.SHRUNK * instance.edge_count:
            if self.cost < before:
                return tuning.GAIN_RATE
            return min(self._rounds, tuning.MOST_ASCENT_RATE)
        self._move_to(smaller, self._tree)
        if self.instance.edge_count < tuning.MUCH_SHRUNK * instance.edge_count:
            return 0
        return tuning.SHRINK_RATE

    def _core(self, ascent: Ascent) -> Draft:
        """The edges with the least reduced costs: at first only those that are free."""
        most = min(tuning.CORE_SHARE_STEP * (self._rounds - 1), tuning.MOST_CORE_SHARE)
        limit = ascent.bound + self._random() * most * (self.cost - ascent.bound)
        return ascent.within(self.instance.above(limit))

    def perturb(self) -> float:
        """Descend under perturbed costs: afresh, from the best tree, or from the last one."""
        instance, start, random = self.instance, self._tree, self._random
        assert start is not None
        noisy = RootedTree(instance.perturbed(between(tuning.PERTURBATION, random() ** 2)))
        if (
            self._last is not None
            and self._last.instance is instance
            and random() < tuning.FROM_LAST
        ):
            start = self._last
        if random() < tuning.AFRESH:
            noisy.grow(int(random() * instance.terminal_count))
        else:
            noisy.load(start)
        *_, other = descend(noisy, tuning.PERTURBED_PASSES)
        rooted = RootedTree(instance)
        rooted.load(other)
        return self._recombine(rooted)

    def anneal(self) -> float:
        """Anneal the best tree, for longer each time. That cannot shift long paths."""
        tree = self._tree
        assert tree is not None
        if (
            self.depth < tuning.DEPTH
            or len(tree) > tuning.ANNEALED_EDGES * self.instance.terminal_count
        ):
            return math.inf
        rooted = RootedTree(self.instance)
        rooted.load(tree)
        anneal(rooted, between(tuning.TEMPERATURE, self._random()), self._sweeps * len(tree))
        self._sweeps = min(2 * self._sweeps, tuning.MOST_SWEEPS)
        return self._recombine(rooted)

    def _recombine(self, rooted: RootedTree) -> float:
        """Polish a new tree and recombine it with the best. Work that gains is charged less."""
        tree, before = self._tree, self.cost
        assert tree is not None
        self._last = self._polish(rooted)
        if self.depth:
            draft = Draft(self.instance, False)
            draft.keep(tree)
            self._solve_within(draft, self._last)
        return tuning.GAIN_RATE if self.cost < before else 1

    def _try_subsets(self) -> float:
        count = self.instance.terminal_count
        if count > MOST_TERMINALS or self._too_large is self.instance:
            self._refusals += 1  # Its turn comes again when the work has doubled.
            return (self.budget.done - self._began) / tuning.TURN_STEPS
        first = (
            tuning.SUBSET_STEPS + tuning.SUBSET_STEPS_PER_EDGE * self.instance.edge_count * count
        )
        if count <= tuning.FEW:
            first *= tuning.SUBSET_FACTOR_IF_FEW
        self._attempt = max(tuning.SUBSET_GROWTH * self._attempt, first)
        try:
            with self.budget.steps(self._attempt):
                self.finish()
        except TooLarge:
            self._too_large = self.instance
        return tuning.SUBSET_RATE_IF_FEW if count <= tuning.FEW else count / tuning.FEW

    def _solve_within(self, draft: Draft, tree: Solution, steps: float = 0) -> None:
        """Solve the instance of a draft's edges and a tree's, and polish the result here."""
        draft.keep(tree)
        inner = Solver(draft.finish(), depth=self.depth - 1)
        try:
            inner.start()
            if inner.depth:
                inner.improve(max(steps, tuning.STEPS_PER_EDGE * inner.instance.edge_count))
        finally:
            if inner.best is not None:
                self._offer(inner.best.lifted(self.instance))
        if inner.best is not None:
            rooted = RootedTree(self.instance)
            rooted.load(inner.best.lifted(self.instance))
            self._polish(rooted)

    def _move_to(self, instance: Instance, guide: Solution | None) -> None:
        rooted = RootedTree(reduced(instance))
        rooted.grow(0, guide)
        self.instance, self._tree, self._root = rooted.instance, None, (0, -math.inf)
        self._polish(rooted)
        if self.instance.terminal_count == 1 or rooted.cost == math.inf:
            self._bound = math.inf

    def _polish(self, rooted: RootedTree) -> Solution:
        for tree in descend(rooted):
            self._offer(tree)
        return tree

    def _offer(self, tree: Solution) -> None:
        if tree.cost < self.cost:
            self.best, self.cost = tree, tree.cost
        if self._tree is None or tree.cost <= self._tree.cost:
            self._tree = tree


def between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


def descend(rooted: RootedTree, passes: int = tuning.PASSES) -> Iterator[Solution]:
    """The tree as it is, then after each sweep that makes it cheaper."""
    best = rooted.solution()
    yield best
    if rooted.cost == math.inf or not len(best):
        return
    moves, idle = (VertexInsertion(rooted), KeyPathSearch(rooted)), 0
    for turn in range(2 * passes):
        moves[turn % 2].sweep()
        if rooted.cost <= rooted.instance.below(best.cost):
            best, idle = rooted.solution(), 0
            yield best
        elif (idle := idle + 1) == 2 or rooted.cost > best.cost:
            return
