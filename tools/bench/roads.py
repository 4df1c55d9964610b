"""The hierarchy index against routingkit-cch with a METIS order, and `locate` against SciPy.

The peer has one thread, so the benchmark keeps to one core. Linux only.
"""

import os
from functools import partial
from statistics import mean
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.bench._graphs import node_groups, pages_read
from wgsdb.tools.bench._harness import Bench, agree
from wgsdb.tools.bench._timing import ROUNDS, Side, apart, cold, duration, timed, warm

# The peer takes whole weights: hundredths are exact for Porto's.
SCALE = 100


def run(bench: Bench) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for name, scale, megabytes in (("New York", 1, 40), ("Porto", SCALE, None)):
        with bench.part(), bench.real(name) as db:
            _commits(bench, name, db)
            _compare(bench, name, db, scale, megabytes)
    with bench.part():
        _locate(bench, bench.real("Porto"))
    _large(bench)


class _Peer:
    def __init__(self, db: wgsdb.Database, scale: int) -> None:
        matrix, self.ids = db.to_scipy()
        arcs = matrix.tocoo()
        self._lists = arcs.row.tolist(), arcs.col.tolist()
        self._weights = np.rint(arcs.data * scale).astype(int).tolist()
        self._arcs = arcs

    def build(self) -> None:
        import pymetis
        import routingkit_cch as cch
        from scipy.sparse import coo_array

        arcs = self._arcs
        a, b = arcs.row[arcs.row != arcs.col], arcs.col[arcs.row != arcs.col]
        both = coo_array(
            (np.ones(2 * len(a)), (np.append(a, b), np.append(b, a))), arcs.shape
        ).tocsr()
        lists = (part.astype(pymetis.zero_copy_dtype()) for part in (both.indptr, both.indices))
        order: Any = pymetis.nested_dissection(pymetis.CSRAdjacency(*lists))[0]
        self.metric = cch.CCHMetric(cch.CCH(list(order), *self._lists, False), self._weights)
        self.query = cch.CCHQuery(self.metric)

    def matrix(self, sources: list[int], targets: list[int]) -> list[Any]:
        from routingkit_cch import CCHOneToMany

        return list(map(CCHOneToMany(self.metric, targets).distances_from, sources))


def _compare(
    bench: Bench, title: str, db: wgsdb.Database, scale: int, most_megabytes: float | None
) -> None:
    peer, pairs = _Peer(db, scale), node_groups(db, 1000)
    row_of = {id: row for row, id in enumerate(peer.ids)}
    their_pairs = [(row_of[s], row_of[t]) for s, t in pairs]

    def build() -> Any:
        db.drop_index("hierarchy")  # Or its order would be used again.
        return db.create_index("hierarchy")

    def race(what: str, mine: Side, peers: Side, most: float, count: int = 1) -> list[Any]:
        ours, theirs = bench.by_turns(mine, peers, rounds=4 if what == "build" else ROUNDS)
        bench.ratio(f"{title}, {what}, over the peer's", ours / count, theirs / count, at_most=most)
        return ours.answers + theirs.answers

    size = race("build", build, peer.build, 1.5)[0]["bytes"]
    bench.report(f"{title}, megabytes", size / 1e6, at_most=most_megabytes)
    found, expected = race(
        "distance",
        lambda: [db.distance(s, t) for s, t in pairs],
        lambda: [peer.query.run(s, t).distance for s, t in their_pairs],
        1.25,
        len(pairs),
    )
    agree(found, [np.inf if cost is None else cost / scale for cost in expected], "distances")
    race(
        "path's nodes",
        lambda: [getattr(db.path(s, t), "nodes", None) for s, t in pairs],
        lambda: [peer.query.run(s, t).node_path for s, t in their_pairs],
        3,
        len(pairs),
    )
    ends, rows = (np.transpose(some).tolist() for some in (pairs, their_pairs))
    race("1,000 by 1,000", partial(db.distance_matrix, *ends), partial(peer.matrix, *rows), 0.25)
    pages = mean(pages_read(db, db.distance, pairs[:200], "hierarchy"))
    bench.report(f"{title}, index pages of a distance", pages, at_most=80)


def _commits(bench: Bench, title: str, db: wgsdb.Database) -> None:
    """Builds the index. A query doubles a random weight, and the next puts it back."""

    def commit(db: wgsdb.Database, edge: int, weight: float) -> None:
        with db.write() as tx:
            tx.update_edge(edge, weight=weight)

    db.create_index("hierarchy")
    chosen = np.random.default_rng(2).integers(db.info()["edges"], size=bench.scaled(100))
    queries = [
        (edge.id, edge.weight * factor) for edge in map(db.edge, chosen) for factor in (2, 1)
    ]
    sides = partial(commit, db), partial(commit, bench.real(title))
    indexed, plain = bench.by_turns(*sides, queries=queries, rounds=4)
    what = f"{title}, commit of a weight, over one with no index"
    bench.ratio(what, indexed.typical(), plain.typical(), at_most=3)


def _locate(bench: Bench, db: wgsdb.Database) -> None:
    from scipy.spatial import cKDTree

    nodes, rng = db.to_numpy("nodes"), np.random.default_rng(3)
    lat, lon = (
        rng.uniform(nodes[name].min(), nodes[name].max(), 10_000) for name in ("lat", "lon")
    )

    def vectors(lat: Any, lon: Any) -> Any:
        a, b = np.radians(lat), np.radians(lon)
        return np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])

    def scipy() -> Any:
        return cKDTree(vectors(nodes["lat"], nodes["lon"])).query(vectors(lat, lon))[1]

    ours, theirs = bench.by_turns(partial(db.locate, lat=lat, lon=lon), scipy)
    found = [db.node(id).attrs["lat"] for id in ours.answers[0]]
    agree(found, nodes["lat"][theirs.answers[0]], "the nearest nodes")
    bench.ratio("Porto, locate 10,000, over cKDTree's", ours, theirs, at_most=2)


def _large(bench: Bench) -> None:
    what = "Chicago Sketch" if bench.quick else "north-eastern USA"
    with bench.real(what) as db:
        weights = np.random.default_rng(4).integers(1, 1000, db.info()["edges"])
        db.set_column("weight", dict(enumerate(weights.tolist())))
        seconds, peak = apart(_build, db.file)
        bench.report(f"{what}, anonymous GiB to build", peak / 1024, duration(seconds), at_most=2)
        sides = cold(db, db.distance), warm(db.distance)
        disk, cache = bench.by_turns(*sides, queries=node_groups(db, 9), rounds=4)
    bench.ratio(f"{what}, distance, cold over warm", disk.typical(), cache.typical())


def _build(file: str) -> float:
    with wgsdb.open(file) as db:
        return timed(db.create_index, "hierarchy").seconds
