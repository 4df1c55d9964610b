"""The methods `auto` and `exact`, which differ in how much work they will do for a proof.

Two terminals are joined by paths. For more, both read the region around the terminals, solve it
in memory, and rank the further trees. Where `auto` runs out of work, or either runs out of time or
memory, the further trees are neighbours of the best.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from wgsdb.query.core.budget import TooLarge, budget_of
from wgsdb.query.core.found import Found
from wgsdb.query.core.outcome import Outcome
from wgsdb.query.core.tolerance import below
from wgsdb.query.paths.simple import SimplePaths
from wgsdb.query.trees.shortlist import shortlisted
from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.instance import Instance
from wgsdb.query.trees.solver.problem import Problem, is_coarse, outer_bound
from wgsdb.query.trees.solver.ranking import Ranking
from wgsdb.query.trees.solver.schedule import Solver
from wgsdb.query.trees.solver.subsets import MOST_TERMINALS
from wgsdb.query.trees.solver.tabled import cheapest_by_tables, tables_fit
from wgsdb.query.trees.star.driver import relax, star
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import Timeout
from wgsdb.storage.graph.view import Graph


def auto(graph: Graph, groups: list[list[int]], k: int | None, outcome: Outcome) -> Iterator[Found]:
    return _answers(graph, groups, k, outcome, insist=False)


def exact(
    graph: Graph, groups: list[list[int]], k: int | None, outcome: Outcome
) -> Iterator[Found]:
    budget = budget_of(graph.reader)
    try:
        yield from _answers(graph, groups, k, outcome, insist=not budget.timed)
    except TooLarge:
        raise TooLarge(
            f"method 'exact' cannot join these {len(groups)} terminals within max_memory="
            f"{budget.max_memory} bytes and {MOST_TERMINALS} terminals after reductions; "
            "give a timeout to get its best so far, or use method 'auto'"
        ) from None


def _answers(
    graph: Graph, groups: list[list[int]], k: int | None, outcome: Outcome, insist: bool
) -> Iterator[Found]:
    """A node that is in every group is a tree alone, and is in no other tree."""
    if len(groups) == 2 and len(groups[0]) == len(groups[1]) == 1:
        yield from paths_between(graph, groups, outcome)
        return
    barred = set(groups[0]).intersection(*groups[1:])
    single = _cheapest_node(graph, groups, barred) if barred else None
    others = all(len(group) > len(barred) for group in groups)
    ceiling = math.inf if single is None else single.cost
    if single is not None and (single.cost == 0 or not others):
        outcome.lower_bound, outcome.exact = single.cost, True
        yield single
        single = None
    if not others:
        return
    problem = Problem(graph, groups, barred)

    def claim(cost: float) -> None:
        outcome.lower_bound = min(problem.bound, ceiling)
        outcome.exact = problem.in_order or cost <= outcome.lower_bound

    try:
        for found in _trees(problem, k, outcome, insist):
            if single is not None and single.cost <= found.cost:
                claim(single.cost)
                yield single
                single = None
            claim(found.cost)
            yield found
    except Timeout:
        outcome.exact, outcome.stopped = False, True
        yield from filter(None, [single])
        raise
    if single is not None:
        claim(single.cost)
        yield single
    outcome.exact = problem.in_order


def paths_between(graph: Graph, groups: list[list[int]], outcome: Outcome) -> Iterator[Found]:
    tree, floor = Subtree(graph, Groups(groups)), 0.0
    outcome.exact = True
    for rank, path in enumerate(SimplePaths(graph, groups[0][0], groups[1][0])):
        tree.load(path.edges, path.nodes)
        found = tree.found()
        floor = max(floor, found.cost)  # Equal sums of floats may differ by their rounding.
        if rank == 0:
            outcome.lower_bound = floor
        yield found._replace(cost=floor)


def _cheapest_node(graph: Graph, groups: list[list[int]], nodes: set[int]) -> Found:
    tree, found = Subtree(graph, Groups(groups)), []
    for node in sorted(nodes) if graph.node_share else [min(nodes)]:
        tree.load((), [node])
        found.append(tree.found())
    return min(found)


def _trees(problem: Problem, k: int | None, outcome: Outcome, insist: bool) -> Iterator[Found]:
    try:
        joined = problem.start()
    except TooLarge:
        if insist:
            raise
        yield from _on_stored_graph(problem, k)
        return
    if not joined:
        problem.bound, problem.in_order = math.inf, True
        return
    with problem.budget.share(1 if k == 1 else tuning.FIRST_TREE_TIME) as solving:
        _solve(problem, insist)
    assert problem.best is not None
    best = problem.best
    problem.in_order = problem.proven
    outcome.stopped = solving.ran_out and not problem.proven
    given, floor = set(), 0.0
    if problem.proven:  # Otherwise a neighbour of the best may be cheaper still.
        for found in itertools.chain([best], in_order(problem, Ranking(problem), outcome, insist)):
            given.add(tuple(found.edges))
            floor = max(floor, found.cost)
            yield found._replace(cost=floor)
    if not problem.in_order:
        for found in shortlisted(k, lambda shortlist: relax(problem.subtree, best, shortlist)):
            if found.edges and tuple(found.edges) not in given:
                yield found._replace(cost=max(floor, found.cost))


def _on_stored_graph(problem: Problem, k: int | None) -> Iterator[Found]:
    """STAR's trees, where no region that joins the groups fits in memory."""
    problem.bound = below(problem.region.reach, problem.graph.integral)
    return (found for found in star(problem.graph, problem.groups, k) if found.edges)


def _solve(problem: Problem, insist: bool) -> None:
    """Improve the problem's tree and bound, until they meet if `insist` or there is a timeout."""
    region, timed = problem.region, problem.budget.timed
    arcs = math.inf if insist else max(tuning.REGION_ARCS, tuning.REGION_GROWTH * region.arcs_read)
    while True:
        problem.grow_region(arcs)
        if not region.covers(problem.cost):
            if insist:
                raise TooLarge
            problem.bound = max(problem.bound, outer_bound(region, problem.cost))
        last = region.covers(problem.cost) or arcs >= region.most_arcs
        instance = region.instance(problem.cost)
        _solve_region(problem, instance, insist, endless=timed and last)
        if problem.proven:
            return
        if not is_coarse(instance, problem.cost):  # Or else again, from a far cheaper tree.
            if last or not timed:
                return
            arcs *= tuning.REGION_GROWTH


def _solve_region(problem: Problem, instance: Instance, insist: bool, endless: bool) -> None:
    region, budget = problem.region, problem.budget
    if _suits_tables(problem, instance):
        problem.offer(cheapest_by_tables(instance, instance.below(problem.cost)))
        problem.raise_bound(instance, math.inf)
        return
    solver = Solver(instance, problem.cost)
    try:
        solver.start()
        until = budget.done + tuning.STEPS + tuning.STEPS_PER_EDGE * instance.edge_count
        provable = solver.instance.terminal_count <= tuning.FEW and region.covers(problem.cost)
        star_first = provable and endless and not solver.proven  # A proof may outlast the timeout.
        if star_first:
            _match_star(problem)
        if insist or provable:
            solver.improve(tuning.PROOF_STEPS, only_for_proof=True)
        if insist and not solver.proven:
            solver.finish()
        solver.improve(until - budget.done)
        if not (star_first or (solver.proven and region.covers(min(solver.cost, problem.cost)))):
            _match_star(problem)
        if endless:
            solver.improve(math.inf)
    finally:
        problem.offer(solver.best)
        problem.raise_bound(instance, math.inf if solver.proven else solver.bound)


def _suits_tables(problem: Problem, instance: Instance) -> bool:
    assert problem.best is not None
    count = instance.terminal_count
    return (
        count <= tuning.TABLED_TERMINALS
        and len(problem.best.edges) >= tuning.TABLED_EDGES * count
        and not problem.graph.node_share
        and problem.region.covers(problem.cost)
        and tables_fit(instance)
    )


def _match_star(problem: Problem) -> None:
    """Local search has no guarantee of beating STAR, so STAR's tree is a candidate too."""
    if len(problem.groups) <= tuning.STAR_TERMINALS:
        for found in star(problem.graph, problem.groups, 1):
            if found.edges and found.cost < problem.cost:
                problem.best = found


def in_order(problem: Problem, ranking: Ranking, outcome: Outcome, insist: bool) -> Iterator[Found]:
    """The trees after the best in their true order, for as long as that can be afforded."""
    budget = problem.budget
    steps = tuning.RANK_STEPS_IF_FEW if len(problem.groups) <= tuning.FEW else tuning.RANK_STEPS
    while True:
        found, problem.in_order = None, False
        try:
            with (
                budget.share(tuning.NEXT_TREE_TIME) as searching,
                budget.steps(math.inf if insist or budget.timed else steps),
            ):
                found, problem.in_order = ranking.next(), True
        except TooLarge:
            if insist:
                raise
        outcome.stopped |= searching.ran_out
        if found is None:
            return
        yield found
