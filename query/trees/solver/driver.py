"""The methods `auto` and `exact`, which differ in how much work they will do for a proof.

Both read the region around the terminals, solve it in memory, and rank the further trees. Where
`auto` runs out of work, or either runs out of time, the further trees are neighbours of the best.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from wgsdb.query.core.found import Found
from wgsdb.query.trees.proof import Proof
from wgsdb.query.trees.shortlist import in_rounds
from wgsdb.query.trees.solver.instance import Instance
from wgsdb.query.trees.solver.problem import Problem, outer_bound
from wgsdb.query.trees.solver.ranking import Ranking
from wgsdb.query.trees.solver.schedule import FEW, Solver
from wgsdb.query.trees.solver.subsets import MOST_TERMINALS, TooLarge
from wgsdb.query.trees.solver.tabled import cheapest_by_tables, table_bytes
from wgsdb.query.trees.star.driver import relax, star
from wgsdb.query.trees.subtree import Groups, Subtree
from wgsdb.storage.errors import QueryError, Timeout
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.view import Graph

MAX_MEMORY = 1 << 30
# With no timeout, `auto` works for this many steps, and this many more per edge of the region.
STEPS, STEPS_PER_EDGE = 3e6, 200
# With few terminals a proof is worth waiting for.
STEPS_IF_FEW = 4e8
# A table per subset is quickest for this many terminals, with this many edges of a tree to each.
TABLED_TERMINALS, TABLED_EDGES = 8, 20
# It reads on until the region has this many arcs, or four times what it took to join the groups.
ARCS = 1 << 21
# Under a timeout, STAR is run for comparison only on up to this many terminals.
STAR_TERMINALS = 500
# The time kept back to read an edge and a node of the answers, and to list them in each answer.
SECONDS_PER_EDGE, SECONDS_PER_REPEAT = 1.6e-5, 1e-6


def auto(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    proof: Proof,
    max_memory: float = MAX_MEMORY,
) -> Iterator[Found]:
    return _with_single_node(graph, groups, k, proof, max_memory, insist=False)


def exact(
    graph: Graph,
    groups: list[list[int]],
    k: int | None,
    proof: Proof,
    max_memory: float = MAX_MEMORY,
) -> Iterator[Found]:
    insist = graph.reader.seconds_left == math.inf
    try:
        yield from _with_single_node(graph, groups, k, proof, max_memory, insist)
    except TooLarge:
        raise QueryError(
            f"method 'exact' cannot join these {len(groups)} terminals within max_memory="
            f"{max_memory:.0f} bytes and {MOST_TERMINALS} terminals after reductions; "
            "give a timeout to get its best so far, or use method 'auto'"
        ) from None


def _with_single_node(
    graph: Graph, groups: list[list[int]], k: int | None, proof: Proof, memory: float, insist: bool
) -> Iterator[Found]:
    """A node that is in every group is a tree alone, and is in no other tree."""
    barred = set(groups[0]).intersection(*groups[1:])
    single = _cheapest_node(graph, groups, barred) if barred else None
    others = all(len(group) > len(barred) for group in groups)
    ceiling = math.inf if single is None else single.cost
    if single is not None and (single.cost == 0 or not others):
        proof.lower_bound, proof.exact = single.cost, True
        yield single
        single = None
    try:
        trees = _trees(Problem(graph, groups, barred, memory), k, proof, insist) if others else ()
        for found in trees:
            proof.lower_bound = min(proof.lower_bound, ceiling)
            if single is not None and single.cost <= found.cost:
                yield single
                single = None
            yield found
    except Timeout:
        proof.exact, proof.stopped = False, True
        yield from filter(None, [single])
        raise
    if single is not None:
        proof.lower_bound = ceiling if proof.apart else proof.lower_bound
        yield single


def _cheapest_node(graph: Graph, groups: list[list[int]], nodes: set[int]) -> Found:
    tree, found = Subtree(graph, Groups(groups)), []
    for node in sorted(nodes) if graph.node_share else [min(nodes)]:
        tree.load((), [node])
        found.append(tree.found())
    return min(found)


def _trees(problem: Problem, k: int | None, proof: Proof, insist: bool) -> Iterator[Found]:
    proof.apart = problem.region.join()
    if proof.apart is not None:
        proof.exact = True
        return
    problem.sketch()
    problem.bound = problem.region.ways_out() * (1 - 1e-9)
    reader = problem.graph.reader
    if reader.seconds_left < math.inf:
        reserve = len(problem.edges) * (SECONDS_PER_EDGE + SECONDS_PER_REPEAT * min(k or 1, 100))
        reader.allow(reader.seconds_left - reserve)
    with _share_of_time(reader, proof, 1 if k == 1 else 0.8):
        _solve(problem, insist)
    assert problem.best is not None
    best = problem.best
    proof.lower_bound, proof.exact = problem.bound, problem.proven
    proof.stopped &= not problem.proven
    given, floor = set(), 0.0
    for found in _ranked(problem, best, proof, insist) if problem.proven else ():
        given.add(tuple(found.edges))
        floor = max(floor, found.cost)  # Equal sums of floats may differ by their rounding.
        yield found._replace(cost=floor)
    if not proof.exact:
        for found in in_rounds(k, lambda shortlist: relax(problem.subtree, best, shortlist)):
            if tuple(found.edges) not in given:
                yield found._replace(cost=max(floor, found.cost))


def _solve(problem: Problem, insist: bool) -> None:
    """Improve the problem's tree and bound, until they meet if `insist` or there is a timeout."""
    region, timed = problem.region, problem.graph.reader.seconds_left < math.inf
    arcs = problem.most_arcs if insist else min(max(ARCS, 4 * region.arcs_read), problem.most_arcs)
    while True:
        problem.survey(arcs)
        if not region.covers(problem.cost):
            if insist:
                raise TooLarge
            problem.bound = max(problem.bound, outer_bound(region, problem.cost))
        last = region.covers(problem.cost) or arcs >= problem.most_arcs
        _solve_region(problem, insist, endless=timed and last)
        if problem.proven or last or not timed:
            return
        arcs = min(4 * arcs, problem.most_arcs)


def _solve_region(problem: Problem, insist: bool, endless: bool) -> None:
    region, effort = problem.region, problem.region.effort
    instance = region.instance(problem.cost)
    if _suits_tables(problem, instance):
        problem.offer(cheapest_by_tables(instance, instance.below(problem.cost)))
        problem.bound = problem.cost
        return
    solver = Solver(instance, problem.memory, problem.cost)
    try:
        solver.start()
        until = effort.done + STEPS + STEPS_PER_EDGE * instance.edge_count
        provable = solver.instance.terminal_count <= FEW and region.covers(problem.cost)
        star_first = provable and endless and not solver.proven  # A proof may outlast the timeout.
        if star_first:
            _match_star(problem)
        if insist or provable:
            solver.improve(STEPS_IF_FEW, only_for_proof=True)
        if insist and not solver.proven:
            solver.finish()
        solver.improve(until - effort.done)
        if not (star_first or (solver.proven and region.covers(min(solver.cost, problem.cost)))):
            _match_star(problem)
        if endless:
            solver.improve(math.inf)
    finally:
        problem.offer(solver.best)
        inside = problem.cost if solver.proven else instance.surely(solver.bound)
        problem.bound = max(problem.bound, min(inside, region.reach))


def _suits_tables(problem: Problem, instance: Instance) -> bool:
    count = instance.terminal_count
    return (
        count <= TABLED_TERMINALS
        and len(problem.edges) >= TABLED_EDGES * count
        and not problem.graph.node_share
        and problem.region.covers(problem.cost)
        and table_bytes(instance) <= problem.memory
    )


def _match_star(problem: Problem) -> None:
    """Local search has no guarantee of beating STAR, so STAR's tree is a candidate too."""
    if len(problem.groups) <= STAR_TERMINALS or problem.graph.reader.seconds_left == math.inf:
        for found in star(problem.graph, problem.groups, 1):
            if found.edges and found.cost < problem.cost:
                problem.best, problem.edges = found, problem.region.edges_with(found.edges)


def _ranked(problem: Problem, best: Found, proof: Proof, insist: bool) -> Iterator[Found]:
    """The trees in their true order, for as long as that can be afforded."""
    reader, effort = problem.graph.reader, problem.region.effort
    yield best
    ranking = Ranking(problem)
    steps = STEPS_IF_FEW / 4 if len(problem.groups) <= FEW else 10 * STEPS
    while True:
        timed = reader.seconds_left < math.inf
        proof.exact = False
        with (
            suppress(*() if insist else (TooLarge,)),
            _share_of_time(reader, proof, 0.75),
            effort.allowing(math.inf if insist or timed else steps),
        ):
            found = ranking.next()
            proof.exact = True
        if not proof.exact or found is None:
            return
        yield found


@contextmanager
def _share_of_time(reader: Reader, proof: Proof, share: float) -> Iterator[None]:
    """Leave the block early once it has used its share of the time left."""
    kept = reader.seconds_left * (1 - share)
    if not math.isfinite(kept):
        yield
        return
    reader.allow(reader.seconds_left - kept)
    try:
        yield
    except Timeout:
        proof.stopped = True
    finally:
        reader.allow(reader.seconds_left + kept)
