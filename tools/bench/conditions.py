"""What conditions, cutoffs and derived columns cost, and matrices against SciPy."""

from __future__ import annotations

from functools import partial

import numpy as np
import pyarrow as pa

from wgsdb.tools.bench._harness import Array, Bench, agree, by_turns, grid_edges, timed

WHERE = "toll >= 1 and lanes <= 7"


def run(bench: Bench) -> None:
    rng, scale = np.random.default_rng(1), 100 if bench.quick else 1
    _conditions(bench, "grid", *grid_edges(100 if bench.quick else 1000), most=2)
    sources, targets = rng.integers(400_000 // scale, size=(2, 2_000_000 // scale))
    _conditions(bench, "random", sources, targets, most=3)
    _derive(bench, *rng.integers(500_000 // scale, size=(2, 5_000_000 // scale)))
    _matrix(bench)


def _table(sources: Array, targets: Array) -> pa.Table:
    rng, count = np.random.default_rng(2), len(sources)
    columns = {"source": sources, "target": targets, "weight": rng.integers(1, 1000, count)}
    return pa.table(columns | {"toll": rng.random(count) * 100, "lanes": rng.integers(1, 8, count)})


def _conditions(bench: Bench, title: str, sources: Array, targets: Array, most: float) -> None:
    with bench.load(_table(sources, targets), weight="weight") as db:
        start = int(sources[len(sources) // 4 + 500])
        plain = partial(db.distances, start)
        none, where, cost = by_turns(
            plain, partial(plain, where=WHERE), partial(plain, weight="weight + 0.1 * toll")
        )
        detail = f"{1000 * none:.0f} ms with none"
        bench.report(f"{title}, distances with a where, against none", where / none, detail, most)
        bench.report(f"{title}, with an expression as the weight", cost / none)
        if title == "grid":
            cutoff = float(np.quantile(plain().array, 0.02))
            with db.measure() as whole:
                plain()
            with db.measure() as near:
                plain(cutoff=cutoff)
            what = "grid, pages within a cutoff that reaches 2%, against all that distances reads"
            bench.report(what, near.pages / whole.pages, f"{near.pages} pages", at_most=0.05)


def _derive(bench: Bench, sources: Array, targets: Array) -> None:
    loading, db = timed(partial(bench.load, _table(sources, targets), weight="weight"))
    with db:
        deriving = timed(partial(db.derive, "cost", "weight / lanes + sqrt(toll)"))[0]
    bench.report("derive, against loading", deriving / loading, f"{deriving:.2f} s", at_most=1)


def _matrix(bench: Bench) -> None:
    from scipy.sparse.csgraph import dijkstra

    with bench.load(bench.data("openflights/routes.csv.gz"), weight="km", directed=True) as db:
        matrix, ids = db.to_scipy()
        matrix = matrix.astype(float)
        rows, columns = np.random.default_rng(3).choice(len(ids), (2, 200), replace=False)
        sources, targets = [ids[row] for row in rows], [ids[column] for column in columns]
        pairs = [source for source in sources for _ in targets], targets * len(sources)
        theirs = partial(dijkstra, matrix, indices=rows)
        whole, many = (
            partial(db.distance_matrix, sources, targets),
            partial(db.distance_many, *pairs),
        )
        agree(whole(), theirs()[:, columns], "the matrix")
        agree(many(), whole().ravel(), "the pairs")
        scipy, *ours = by_turns(theirs, whole, many)
        for name, seconds in zip(("distance_matrix", "distance_many"), ours, strict=True):
            what = f"OpenFlights, 200 by 200 with {name}, against SciPy"
            bench.report(what, seconds / scipy, f"{1000 * seconds:.0f} ms", at_most=1)
