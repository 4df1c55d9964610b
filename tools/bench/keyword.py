"""Keyword search on DBLP and WordNet: its speed against SciPy, and the quality of each method.

Queries have 2 to 4 keywords and ask for the top 10. Keywords are drawn in two ways: evenly from
the vocabulary, which gives mostly rare words, and from the text, which gives mostly common ones.
"""

from __future__ import annotations

import random
import statistics
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest, matrix_of

Query = list[str]
CHECKED_QUERIES = 3


def run(bench: Bench) -> None:
    count = 6 if bench.quick else 60
    for name in ("dblp", "wordnet"):
        db = bench.load(bench.data(f"{name}/edges.csv.gz"), bench.data(f"{name}/nodes.csv.gz"))
        matrix, rows = matrix_of(db)
        drawn = dict(_queries(db, count))
        peers = {}
        for how, queries in drawn.items():
            peers[how] = [_scipy_seconds(db, matrix, rows, query) for query in queries]
            _speed(bench, db, f"{name}, {how}", queries, peers[how])
            _quality(bench, db, f"{name}, {how}", queries)
            for query in queries[:CHECKED_QUERIES]:
                _check_cost(db.search(query)[-1:], matrix, rows)
        if name == "dblp" and not bench.quick:
            before = {how: [_costs(db, query) for query in drawn[how]] for how in drawn}
            db.create_index("hubs")
            for how, queries in drawn.items():
                _speed(bench, db, f"{name} with hubs, {how}", queries, peers[how])
                for query, costs in zip(queries, before[how], strict=True):
                    agree(_costs(db, query), costs, f"{query} with and without hubs")


def _queries(db: wgsdb.Database, count: int) -> Iterator[tuple[str, list[Query]]]:
    rng = random.Random(0)
    vocabulary = sorted(db.words(limit=None))
    known = set(vocabulary)
    text = [word for node in db.nodes() for word in node.text.lower().split() if word in known]
    for how, words in (("words of the vocabulary", vocabulary), ("words of the text", text)):
        queries: list[Query] = []
        while len(queries) < count:
            query = rng.sample(words, 2 + len(queries) % 3)
            if len(set(query)) == len(query):
                queries.append(query)
        yield how, queries


def _scipy_seconds(db: wgsdb.Database, matrix: Any, rows: dict[Any, int], query: Query) -> float:
    """One multi-source Dijkstra for each keyword, whose nodes are given."""
    from scipy.sparse.csgraph import dijkstra

    sources = [[rows[node.id] for node in db.find(word)] for word in query]
    return fastest(lambda: [dijkstra(matrix, indices=some, min_only=True) for some in sources], 2)


def _speed(
    bench: Bench, db: wgsdb.Database, what: str, queries: list[Query], peer: list[float]
) -> None:
    ours = [fastest(partial(db.search, query), 2) for query in queries]
    median, theirs = statistics.median(ours), statistics.median(peer)
    detail = (
        f"median {1e3 * median:.2f} ms, slowest {1e3 * max(ours):.0f}, SciPy {1e3 * theirs:.1f}"
    )
    bench.report(
        f"{what}: auto / a SciPy search per keyword", median / theirs, detail, at_most=1 / 3
    )


def _quality(bench: Bench, db: wgsdb.Database, what: str, queries: list[Query]) -> None:
    excess: dict[str, list[float]] = {"auto": [], "connection": [], "content": []}
    worse = 0
    for query in queries:
        costs = {method: _costs(db, query, method) for method in ("exact", *excess)}
        for method, shares in excess.items():
            least = sum(costs["exact"][: len(costs[method])])
            shares += [100 * (sum(costs[method]) / least - 1)] if least else []
        auto, rough = costs["auto"], costs["connection"]
        worse += len(auto) < len(rough) or any(a > b for a, b in zip(auto, rough, strict=False))
    means = {method: statistics.mean(shares) for method, shares in excess.items()}
    detail = f"connection {means['connection']:.2f}, content {means['content']:.2f}"
    bench.report(f"{what}: auto's cost above exact, %", means["auto"], detail, at_most=1)
    bench.report(f"{what}: queries where auto is worse than connection", worse, at_most=0)


def _costs(db: wgsdb.Database, query: Query, method: str = "auto") -> list[float]:
    return [answer.cost for answer in db.search(query, method=method)]


def _check_cost(answers: list[wgsdb.Subgraph], matrix: Any, rows: dict[Any, int]) -> None:
    from scipy.sparse.csgraph import dijkstra

    for answer in answers:
        matched = [rows[id] for id in answer.matches.values()]
        distances = dijkstra(matrix, indices=matched)[:, matched]
        pairs = combinations(range(len(matched)), 2)
        agree(answer.cost, sum(distances[pair] for pair in pairs), str(answer.matches))
