"""2-hop labels against one SciPy Dijkstra, on a bibliography, a lexicon and a road map."""

from __future__ import annotations

import random
import statistics
from functools import partial

from scipy.sparse.csgraph import dijkstra

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest, matrix_of, timed

# What the labels of New York take in format 1.
FORMAT_1_BYTES = 735e6


def run(bench: Bench) -> None:
    roads = "roads/siouxfalls.csv" if bench.quick else "roads/chicago_regional.csv.gz"
    _measure(bench, "roads", bench.load(bench.data(roads), weight="length"))
    if not bench.quick:
        _measure(bench, "DBLP", bench.load(bench.data("dblp/edges.csv.gz")), targets=True)
        _measure(bench, "WordNet", bench.load(bench.data("wordnet/edges.csv.gz")), targets=True)
        _label_size(bench)


def _label_size(bench: Bench) -> None:
    db = bench.load(bench.data("roads/dimacs9/USA-road-d.NY.gr.gz"))
    size = db.create_index("hubs")["bytes"]
    detail = f"{size / 1e6:,.0f} MB"
    bench.report("New York: labels, to format 1's", size / FORMAT_1_BYTES, detail, at_most=0.6)


def _measure(bench: Bench, name: str, db: wgsdb.Database, targets: bool = False) -> None:
    matrix, rows = matrix_of(db)
    rng, ids = random.Random(1), list(rows)
    pairs = [(rng.choice(ids), rng.choice(ids)) for _ in range(5000)]
    seconds, index = timed(lambda: db.create_index("hubs"))
    searches = []
    for source, target in pairs[:20]:
        took, distances = timed(partial(dijkstra, matrix, indices=rows[source]))
        agree(db.distance(source, target), distances[rows[target]], "distance")
        searches.append(took)
    peer = statistics.median(searches)
    ours = fastest(lambda: [db.distance(*pair) for pair in pairs]) / len(pairs)
    pages = []
    for pair in pairs[:1000]:
        with db.measure() as io:
            db.distance(*pair)
        pages.append(io.by_structure.get("hubs", 0))
    bench.report(
        f"{name}: build, in SciPy Dijkstras",
        seconds / peer,
        f"{seconds:.1f} s, {index['bytes'] / len(ids):,.0f} bytes a node",
        at_most=2000 if name == "DBLP" else None,
    )
    bench.report(
        f"{name}: distance, times faster than one SciPy Dijkstra",
        peer / ours,
        f"{ours * 1e6:.1f} us against {peer * 1e3:.1f} ms",
        at_least=500 if targets else None,
    )
    bench.report(f"{name}: label pages", statistics.mean(pages), at_most=6 if targets else None)
