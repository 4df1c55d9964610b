"""Indexes under writes: what following a commit costs, and how a grown index answers."""

import math
import random
from dataclasses import replace
from functools import partial
from statistics import mean

import numpy as np

import wgsdb
from wgsdb.tools.bench._graphs import edge_arrays, edge_rows
from wgsdb.tools.bench._harness import Bench, agree
from wgsdb.tools.bench._timing import Side
from wgsdb.tools.bench.reach import Edges, ask_each, pages, paper_sized, random_queries
from wgsdb.tools.bench.transactions import COMMITS, commit, with_new_edges
from wgsdb.tools.stress import model

# A graph grows by commits of this many edges.
EDGES_PER_COMMIT = 100


def run(bench: Bench) -> None:
    bench.each(one_edge_commits, grown_by_a_tenth, new_streets)
    counts = model.run_indexed(bench.folder, bench.scaled(20_000), seed=1)
    what = "mixed changes and queries with no wrong answer"
    bench.report(what, sum(counts.values()), str(counts))


def one_edge_commits(bench: Bench) -> None:
    graphs = [(bench.generate(r), r) for r in (paper_sized(bench, times) for times in (1, 1, 10))]
    for db, _ in graphs[1:]:
        db.create_index("span")
    sides = (with_new_edges(partial(commit, db), recipe, 1, COMMITS) for db, recipe in graphs)
    without, with_span, tenfold = bench.by_turns(*sides, queries=[()] * COMMITS)
    for db, _ in graphs[1:]:
        _require_fresh(db)
    bench.ratio("a one-edge commit, with span over without", with_span, without, at_most=3)
    bench.ratio("the same with span, ten times the graph", tenfold, with_span, at_most=2)


def grown_by_a_tenth(bench: Bench) -> None:
    recipe = paper_sized(bench)
    first = Edges(*edge_arrays(recipe))
    rows = edge_rows(replace(recipe, edges=len(first.weights) // 10, seed=1))
    whole = Edges(*map(np.concatenate, zip(first, np.array(rows).T, strict=True)))
    both = grown, fresh = first.load(bench), whole.load(bench)
    grown.create_index("span")
    for start in range(0, len(rows), EDGES_PER_COMMIT):
        commit(grown, rows[start : start + EDGES_PER_COMMIT])
    size = fresh.create_index("span")["bytes"]
    _require_fresh(grown)
    queries = random_queries(whole, bench.scaled(200_000))
    singles, what = queries.rows(5000), "grown by a tenth, over a fresh index"
    after, anew = (mean(pages(db, singles, "span")) for db in both)
    bench.report(f"{what}: pages", after / anew, f"{after:.2f} over {anew:.2f}", at_most=2)
    calls: dict[str, Side] = {
        "reachable": partial(ask_each, rows=singles),
        "reachable_many": queries.ask,
    }
    for name, ask in calls.items():
        ours, theirs = bench.by_turns(*(partial(ask, db) for db in both))
        agree(ours.answers, theirs.answers, name)
        bench.ratio(f"{what}: time of {name}", ours, theirs, at_most=3)
    bench.report(f"{what}: bytes", grown.info()["indexes"][0]["bytes"] / size)


def new_streets(bench: Bench) -> None:
    """Diagonals in a grid, each in a commit of its own."""
    recipe, rng, streets = bench.recipe("grid", 10_000, weights=100), random.Random(4), 10
    side, db, other = math.isqrt(recipe.nodes), bench.generate(recipe), bench.generate(recipe)
    db.create_index("hubs")

    def commits() -> None:
        for _ in range(streets):
            corner = rng.randrange(side - 1) * side + rng.randrange(side - 1)
            commit(db, [(corner, corner + side + 1, 75)])

    build, ours = bench.by_turns(partial(other.create_index, "hubs"), commits)
    _require_fresh(db)
    expected = db.distances(0)
    agree(db.distance_many([0] * len(expected), list(expected)), expected.array, "distance")
    bench.ratio("hubs: a one-edge commit, times faster than a build", build, ours / streets)


def _require_fresh(db: wgsdb.Database) -> None:
    if reason := db.info()["indexes"][0]["reason"]:
        raise AssertionError(f"the index went stale: {reason}")
