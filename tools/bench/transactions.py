"""Small commits and many changes in one, against SQLite, and the removal of a hub."""

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice

import wgsdb
from wgsdb.tools.bench._graphs import edge_rows, edge_table
from wgsdb.tools.bench._harness import Bench, agree
from wgsdb.tools.bench._timing import ROUNDS, Side, Timed, timed
from wgsdb.tools.generate import Recipe

INSERT = "insert into edges values (?, ?, ?)"
COMMITS = 60


def run(bench: Bench) -> None:
    bench.each(_small_commits, _additions, _hub)


def commit(db: wgsdb.Database, rows: Iterable[Sequence[int]]) -> None:
    with db.write() as tx:
        for source, target, weight in rows:
            tx.add_edge(source, target, weight)


def with_new_edges(work: Side, recipe: Recipe, size: int, calls: int) -> Side:
    """`work(rows)`, for `size` edges on the recipe's nodes, other ones at each call."""
    rows = iter(edge_rows(replace(recipe, edges=size * calls * (ROUNDS + 1), seed=1)))
    return lambda: timed(work, list(islice(rows, size)))


def _sqlite(bench: Bench) -> sqlite3.Connection:
    peer = sqlite3.connect(bench.new_file(".sqlite"))
    peer.execute("pragma synchronous = full")
    peer.execute("create table edges (source integer, target integer, weight integer)")
    return peer


def _insert(peer: sqlite3.Connection, rows: Iterable[Sequence[int]]) -> None:
    with peer:
        for row in rows:
            peer.execute(INSERT, row)


def _small_commits(bench: Bench) -> None:
    recipes = [bench.recipe("random", n // 5, n, weights=100) for n in (10_000, 10_000_000)]
    graphs = [(bench.generate(recipe), recipe) for recipe in recipes]
    with closing(_sqlite(bench)) as peer:
        small, large, sqlite = bench.by_turns(
            *(with_new_edges(partial(commit, db), recipe, 1, COMMITS) for db, recipe in graphs),
            with_new_edges(partial(_insert, peer), recipes[0], 1, COMMITS),
            queries=[()] * COMMITS,
        )
        added = peer.execute("select count(*) from edges").fetchone()[0]
    for db, recipe in graphs:
        agree(db.info()["edges"] - added, recipe.edges, "the edges that were committed")
    what, sizes = "a one-edge commit", f"on {recipes[1].edges:,} edges over {recipes[0].edges:,}"
    bench.ratio(f"{what}, {sizes}", large.typical(), small.typical(), at_most=2)
    bench.ratio(f"{what}, over SQLite's", large.typical(), sqlite.typical(), at_most=5)
    loads = (with_new_edges(db.load, recipe, 100, 1) for db, recipe in graphs)
    small, large = bench.by_turns(*loads)
    bench.ratio(f"a load of 100 edges, {sizes}", large, small)


def _additions(bench: Bench) -> None:
    """Both sides start from the same edges, take the same calls, and commit to disk."""
    recipe, calls = bench.recipe("random", 100_000, 1_000_000, weights=10_000), bench.scaled(20_000)
    with bench.load(edge_table(recipe)) as db, closing(_sqlite(bench)) as peer:
        peer.executemany(INSERT, edge_rows(recipe))
        peer.execute("create index by_source on edges (source)")
        peer.execute("create index by_target on edges (target)")
        peer.commit()
        works = partial(commit, db), partial(_insert, peer)
        sides = (with_new_edges(work, recipe, calls, 1) for work in works)
        ours, theirs = bench.by_turns(*sides)
        counted = peer.execute("select count(*) from edges").fetchone()[0]
        agree(db.info()["edges"], counted, "the edges that were committed")
    what = f"{calls:,} add_edge calls on {recipe.edges:,} edges, over SQLite's inserts"
    bench.ratio(what, ours, theirs, at_most=1)


def _hub(bench: Bench) -> None:
    rows = [(0, node, node % 100) for node in range(1, bench.scaled(200_000) + 1)]

    def remove(db: wgsdb.Database) -> None:
        with db.write() as tx:
            tx.remove_node(0)

    def removal() -> Timed:
        with bench.load(rows) as db:
            return Timed(timed(remove, db).seconds, db.info()["edges"])

    ours, load = bench.by_turns(removal, partial(bench.load, rows), rounds=4)
    agree(ours.answers[0], 0, "the edges that are left")
    bench.ratio(f"removing a hub of {len(rows):,} edges, over loading it", ours, load, at_most=5)
