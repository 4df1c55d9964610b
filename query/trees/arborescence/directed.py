"""Directed trees: the cheapest that lead from a root to every group.

Shortest paths give a first tree, and no cheaper one goes farther from the root than that costs.
That region is solved in memory, and further trees are ranked as undirected ones are.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from wgsdb.query.core.budget import TooLarge, budget_of
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.core.tolerance import below
from wgsdb.query.trees.arborescence.ascent import PrizeAscent
from wgsdb.query.trees.arborescence.instance import PrizeInstance, Restriction
from wgsdb.query.trees.arborescence.models import directed_instance
from wgsdb.query.trees.arborescence.search import BranchAndBound
from wgsdb.query.trees.arborescence.shortest_paths import shortest_path_tree
from wgsdb.query.trees.plan import Terminals
from wgsdb.query.trees.shortlist import Shortlist
from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.driver import in_order, paths_between
from wgsdb.query.trees.solver.problem import Problem
from wgsdb.query.trees.solver.ranking import FRESH, Branch, Ranking
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.graph.view import Graph


def directed_trees(
    graph: Graph,
    root: int,
    groups: Sequence[Sequence[int]],
    k: int | None,
    outcome: Outcome,
    method: str,
    skip: bool,
) -> Iterator[tuple[Found, float]]:
    """As `plan_trees`, for `auto` and `exact`. With `skip`, groups out of reach are left out."""
    graph.reader.ran(method)
    terminals, start = Terminals(graph, groups, None), Terminals(graph, [[root]], None)
    if not (start.are_admitted(outcome, False) and terminals.are_admitted(outcome, skip)):
        return
    refuse_negative(graph, [root])
    budget = budget_of(graph.reader)
    edges, distances = shortest_path_tree(graph, root, Groups(terminals.groups))
    reached = [g for g, far in zip(terminals.groups, distances, strict=True) if far < math.inf]
    if skip:
        terminals.keep(reached, outcome)
    elif len(reached) < len(terminals.groups):
        apart = ", ".join(terminals.name(g) for g in terminals.groups if g not in reached)
        ends = (apart, start.name([root])) if graph.reverse else (start.name([root]), apart)
        outcome.exact, outcome.reason = True, "no tree: no path leads from {} to {}".format(*ends)
        return
    wanted = [group for group in reached if root not in group]
    if len(wanted) == 1 and len(wanted[0]) == 1:
        trees = paths_between(graph, [[root], *wanted], outcome)
    else:
        problem = DirectedProblem(graph, root, wanted, k)
        problem.subtree.load(edges, [root])
        problem.best = problem.subtree.found()
        farthest = max((far for far in distances if far < math.inf), default=0)
        problem.bound = below(farthest, graph.integral) if wanted else problem.cost
        trees = _trees(problem, k, outcome, insist=method == "exact" and not budget.timed)
    for found in budget.in_time(trees):
        yield found, graph.cost(min(outcome.lower_bound, found.cost))


def _trees(
    problem: DirectedProblem, k: int | None, outcome: Outcome, insist: bool
) -> Iterator[Found]:
    with problem.budget.share(1 if k == 1 else tuning.FIRST_TREE_TIME) as solving:
        problem.solve(insist)
    assert problem.best is not None
    problem.in_order, outcome.lower_bound = problem.proven, problem.bound
    outcome.exact, outcome.stopped = problem.proven, solving.ran_out and not problem.proven
    given, floor = {tuple(problem.best.edges)}, problem.cost
    yield problem.best
    if problem.proven and problem.wanted:
        for found in in_order(problem, DirectedRanking(problem), outcome, insist):
            given.add(tuple(found.edges))
            floor = max(floor, found.cost)
            yield found._replace(cost=floor)
    outcome.exact = problem.in_order
    for found in () if problem.in_order else problem.runners_up.trees:
        if tuple(found.edges) not in given:
            yield found._replace(cost=max(floor, found.cost))


class DirectedProblem(Problem):
    """Its region grows from the root alone. `wanted` are the groups that do not hold the root."""

    def __init__(self, graph: Graph, root: int, wanted: list[list[int]], k: int | None) -> None:
        super().__init__(graph, [[root]], set())
        self.wanted, self.groups = wanted, [[root], *wanted]
        self.subtree = Subtree(graph, Groups(self.groups))
        # The best trees that turned up, for when the true order cannot be afforded.
        self.runners_up = Shortlist(k or tuning.RUNNERS_UP)

    def instance(self, limit: float) -> PrizeInstance:
        return directed_instance(self.region, self.wanted, limit)

    def solve(self, insist: bool) -> None:
        """The region grows in stages, since a cheaper tree may turn up and leave less to read."""
        region, timed = self.region, self.budget.timed
        assert self.best is not None
        self.runners_up.add(self.best)
        region.grow(self.bound, math.inf)
        enough = max(tuning.REGION_ARCS, tuning.REGION_GROWTH * region.arcs_read)
        while not self.proven:
            region.grow(self.cost, tuning.REGION_GROWTH * region.arcs_read + tuning.REGION_STEP)
            search = BranchAndBound(self.instance(self.cost), self.cost, False, self._note)
            try:
                search.start()
                is_last = region.covers(self.cost) or region.arcs_read >= region.most_arcs
                if is_last or (region.arcs_read >= enough and not insist):
                    endless = insist or (timed and is_last)
                    search.improve(math.inf if endless else search.usual_steps)
                    if is_last or not timed:
                        break
            finally:
                self._raise_to(self.cost if search.proven else search.bound)
        if insist and not self.proven:
            raise TooLarge(
                f"method 'exact' cannot prove a tree within max_memory={self.budget.max_memory} "
                "bytes; give a timeout to get its best so far, or use method 'auto'"
            )

    def _note(self, tree: Found) -> None:
        if tree.cost < self.runners_up.bound:
            self.runners_up.add(self.found(tree.edges))
            self.best = self.runners_up.trees[0]


class DirectedLevel:
    """The arcs that trees up to `limit` can use."""

    def __init__(self, problem: DirectedProblem, limit: float) -> None:
        problem.cover(limit)
        region, whole = problem.region, problem.instance(limit)
        ascent = PrizeAscent(whole, 0)
        ascent.run()
        self.limit = whole.above(limit)
        self.is_last = region.reach == math.inf and limit >= region.total()
        instance = ascent.restriction(self.limit).finish()
        assert instance is not None
        self._instance = instance
        self._edges = {edge: i for i, edge in enumerate(instance.edge_names())}

    def solve(self, branch: Branch) -> tuple[float, list[int]] | None:
        """A tree no dearer than any in the branch."""
        restriction, held = Restriction(self._instance), branch.order[: branch.held]
        if not all(edge in self._edges for edge in held):
            return None
        for edge in held:
            restriction.hold(self._edges[edge])
        for edge in self._edges.keys() & branch.banned_edges:
            restriction.ban(self._edges[edge])
        if (instance := restriction.finish()) is None:
            return None
        # The least cost that a tree of the limit is cheaper than.
        beyond = math.nextafter(instance.above(instance.above(self.limit)), math.inf)
        search = BranchAndBound(instance, self.limit + 1 if instance.integral else beyond, False)
        search.improve(math.inf)
        if not search.proven:
            raise TooLarge("ranking these trees needs more than max_memory")
        return None if search.best is None else (search.cost, search.best.edges)


class DirectedRanking(Ranking):
    """Arcs are held from the leaves up, so that what is held leads to a terminal."""

    _problem: DirectedProblem

    def _new_level(self, limit: float) -> DirectedLevel:
        return DirectedLevel(self._problem, limit)

    def _split(self, cost: float, branch: Branch, edges: list[int]) -> None:
        held = branch.order[: branch.held]
        leaving: dict[int, list[tuple[int, int]]] = {}
        for edge in sorted(edges):
            tail, head = self._problem.region.ends(edge)
            leaving.setdefault(tail, []).append((edge, head))
        stack, downward = leaving.get(0, []), []
        while stack:
            edge, head = stack.pop()
            downward.append(edge)
            stack += leaving.get(head, ())
        kept = set(held)
        order = (*held, *(edge for edge in reversed(downward) if edge not in kept))
        for i in range(len(held), len(order)):
            self._push(cost, FRESH, Branch(None, order, i, (*branch.banned_edges, order[i])), [])
