"""From the disk, beside the same from the cache: each family, and then against a baseline.

Without WGSDB_BASELINE, only the figures that need no comparison are given. Linux only.
"""

import random
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from statistics import fmean
from typing import Any

import wgsdb
from wgsdb.tools.bench._graphs import drawn, node_groups, pages_read, whole
from wgsdb.tools.bench._harness import Bench, agree
from wgsdb.tools.bench._installations import Remote, installations
from wgsdb.tools.bench._timing import Timed, cold, duration, warm
from wgsdb.tools.experiments import Query
from wgsdb.tools.generate import Recipe

# For each graph: a call, the family whose queries it gets, and the index that is built first.
FAMILIES: dict[str, list[tuple[str, str, str | None]]] = {
    "New York": [
        ("distance", "distance", None),
        ("path", "distance", None),
        ("reachable", "reach", "span"),
        ("distance", "distance", "hierarchy"),
        ("path", "distance", "hierarchy"),
    ],
    "DBLP": [("connect", "steiner", None), ("search", "keyword", None), ("match", "twig", None)],
    "Chicago Regional": [("skyline_paths", "skyline", None)],
}
QUERIES, PAIRS, GROUPS = 20, 10, 3
# The nodes of `path` and `connect`, and keywords, are drawn from this many around one.
NEARBY = 2000
# How many pages are read one at a time, to learn what one takes.
SINGLE_READS = 100


def run(bench: Bench) -> None:
    for graph, calls in FAMILIES.items():
        with bench.part(), bench.real(graph) as db:
            for call, family, index in calls:
                if index is not None:
                    db.create_index(index)
                queries = drawn(db, family, bench.scaled(QUERIES), streams=3)
                what = f"{graph}, {call} with {index}" if index else f"{graph}, {call}"
                _family(bench, db, what, [query._replace(call=call) for query in queries])
    with bench.part():
        _generated(bench, bench.recipe("grid", 1_000_000, words=bench.scaled(200_000)), 3)
    with bench.part():
        recipe = bench.recipe("random", 2_000_000, 10_000_000, words=bench.scaled(200_000))
        _generated(bench, recipe, 4)


def _family(bench: Bench, db: wgsdb.Database, what: str, queries: list[Query]) -> None:
    ask = whole(partial(Query.ask, db=db))
    pages = pages_read(db, ask, zip(queries))
    disk, cache = bench.by_turns(cold(db, ask), warm(ask), queries=list(zip(queries)), rounds=4)
    detail = f"the median of {len(queries)} queries; a mean of {fmean(pages):,.0f} pages"
    bench.ratio(f"{what}, cold over warm", disk.typical(), cache.typical(), detail)


def _generated(bench: Bench, recipe: Recipe, gain: float) -> None:
    """`gain` is how many times faster than the baseline's a cold `distance` must be."""
    graph = f"{recipe.model} of {recipe.nodes:,} nodes with float weights"
    with installations(bench) as sides:
        for side in sides:
            side.call("generate", **{name: v for name, v in asdict(recipe).items() if v})
        with wgsdb.open(sides[0].file, readonly=True) as db:
            pairs = node_groups(db, bench.scaled(PAIRS))
            groups = [_nearby(db, source) for source, _ in pairs[:GROUPS]]
        calls: dict[str, list[Any]] = {
            "distance": pairs,
            "distances": [pairs[0][:1]],
            "path": [nodes[:2] for nodes, _ in groups],
            "connect": [[nodes] for nodes, _ in groups],
            "search": [[words[:2]] for _, words in groups],
        }
        for call, queries in calls.items():
            with bench.part():
                _compare(bench, sides, graph, call, queries, gain if call == "distance" else None)
        _after_commits(bench, sides, graph, pairs)
    with wgsdb.open(sides[0].file, readonly=True) as db:
        _threads(bench, db, graph, pairs)


def _nearby(db: wgsdb.Database, node: wgsdb.Id) -> tuple[list[wgsdb.Id], list[str]]:
    """Four nodes around `node`, and the rarest word of each."""
    around = sorted(path.nodes[-1] for path in db.nearest(node, k=NEARBY))
    nodes = random.Random(node).sample(around, 4)
    texts = [db.node(id).text.split() for id in nodes]
    return nodes, [min(words, key=lambda word: len(db.find(word))) for words in texts]


def _compare(
    bench: Bench,
    sides: list[Remote],
    graph: str,
    call: str,
    queries: Sequence[Any],
    gain: float | None,
) -> None:
    what, us = f"{graph}, {call}{'' if call.startswith('distance') else ' nearby'}", sides[0]
    reading = cold(us, lambda *_: us.batch("read_pages", [[SINGLE_READS]]))
    works = [work for s in sides for work in (cold(s, s.side(call)), warm(s.side(call)))]
    reads, disk, cache, *theirs = bench.by_turns(
        reading, *works, queries=queries, rounds=4, warm_up=False
    )
    bench.ratio(f"{what}, cold over warm", disk, cache)
    if theirs:
        if call != "connect":  # Which may be approximate.
            agree(disk.answers, theirs[0].answers, what)
        bench.ratio(f"{what}, cold, times faster than the baseline", theirs[0], disk, at_least=gain)
        bench.ratio(f"{what}, warm, over the baseline's", cache, theirs[1], at_most=1.1)
    pages = data = own = 0
    for query in queries:
        us.evict()
        pages += us.call("pages", call, *query)
        cached = us.call("cached_pages")
        data, own = data + cached["data"], own + cached["lmdb"]
    if theirs:
        before = sum(sides[1].call("pages", call, *query) for query in queries)
        detail, most = f"{pages:,} over {before:,}", 0.5 if call == "distances" else None
        bench.report(f"{what}, pages over the baseline's", pages / before, detail, most)
    read, each = reads / SINGLE_READS, pages / len(queries)
    detail = f"{each:,.0f} pages at {duration(read)}"
    bench.ratio(f"{what}, cold, over reading its pages one at a time", disk, read * each, detail)
    detail = f"and {own / pages:.0%} for LMDB's own"
    bench.report(f"{what}, cold, the system's pages over ours", data / pages, detail, at_most=1.1)


def _after_commits(bench: Bench, sides: list[Remote], graph: str, pairs: Sequence[Any]) -> None:
    def after_commit(side: Remote, *pair: wgsdb.Id) -> Timed:
        side.batch("distance", [pair])
        side.call("commit", 0, 1)
        return side.batch("distance", [pair])

    for name, side, most in zip(("", "the baseline's "), sides, (1.5, None), strict=False):
        works = partial(after_commit, side), warm(side.side("distance"))
        first, later = bench.by_turns(*works, queries=pairs, rounds=4)
        bench.ratio(f"{graph}, {name}distance after a commit over warm", first, later, at_most=most)


def _threads(bench: Bench, db: wgsdb.Database, graph: str, pairs: Sequence[Any]) -> None:
    def distances(pool: ThreadPoolExecutor) -> list[float]:
        return list(pool.map(db.distance, *zip(*pairs, strict=True)))

    with ThreadPoolExecutor(1) as single, ThreadPoolExecutor(2) as double:
        one, two = bench.by_turns(*(cold(db, partial(distances, p)) for p in (single, double)))
    agree(one.answers, two.answers, "threads' distances")
    # Waiting for the disk needs no core, so the cores are no limit to this gain.
    bench.ratio(f"{graph}, cold distances, gain of two threads", one, two, at_least=1.6)
