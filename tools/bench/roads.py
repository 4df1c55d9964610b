"""The hierarchy index against routingkit-cch with a METIS order, and `locate` against SciPy.

The peer has one thread, so run this on one core, as with `taskset -c 0`.
"""

from __future__ import annotations

import os
import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, by_turns, timed

# The peer takes whole weights: hundredths are exact for both networks.
SCALE = 100
BUILD = """import sys, time, wgsdb
start = time.perf_counter()
wgsdb.open(sys.argv[1]).create_index("hierarchy")
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(time.perf_counter() - start, int(peak.split()[1]) / 2**20)"""


def run(bench: Bench) -> None:
    with bench.load(bench.data("roads/dimacs9/USA-road-d.NY.gr.gz")) as db:
        _compare(bench, "New York", db, 1, most_megabytes=40)
    files = (bench.data(f"roads/porto/{name}.csv.gz") for name in ("edges", "nodes"))
    with bench.load(*files, weight="metres", directed=True) as db:
        _compare(bench, "Porto", db, SCALE)
        _locate(bench, db)
    if not bench.quick:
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
    bench: Bench, title: str, db: wgsdb.Database, scale: int, most_megabytes: float | None = None
) -> None:
    rng, peer = np.random.default_rng(1), _Peer(db, scale)
    plain = _commit_seconds(db)
    db.create_index("hierarchy")

    def build() -> None:
        db.drop_index("hierarchy")  # Or its order would be used again.
        db.create_index("hierarchy")

    ours, theirs = by_turns(build, peer.build, rounds=1 if bench.quick else 3)
    bench.report(f"{title}, build", ours / theirs, f"{ours:.2f} s", at_most=1.5)
    bench.report(f"{title}, megabytes", db.info()["indexes"][0]["bytes"] / 1e6, "", most_megabytes)
    rows = rng.integers(len(peer.ids), size=(2, 1000)).tolist()
    sources, targets = ([peer.ids[row] for row in some] for some in rows)
    pairs, their_pairs = (list(zip(*ends, strict=True)) for ends in ((sources, targets), rows))

    def race(what: str, mine: Any, peers: Any, most: float, unit: str) -> None:
        ours, theirs = by_turns(mine, peers, rounds=3)
        detail = f"{1000 * ours:.3g} {unit} against {1000 * theirs:.3g}"
        bench.report(f"{title}, {what}", ours / theirs, detail, most)

    def their_distances() -> list[int | None]:
        return [peer.query.run(s, t).distance for s, t in their_pairs]

    expected = [np.inf if cost is None else cost / scale for cost in their_distances()]
    agree(db.distance_many(sources, targets), expected, "distances")
    race("distance", lambda: [db.distance(s, t) for s, t in pairs], their_distances, 1.25, "µs")
    race(
        "path's nodes",
        lambda: [getattr(db.path(s, t), "nodes", None) for s, t in pairs],
        lambda: [peer.query.run(s, t).node_path for s, t in their_pairs],
        3,
        "µs",
    )
    race(
        "1,000 by 1,000",
        partial(db.distance_matrix, sources, targets),
        partial(peer.matrix, *rows),
        0.25,
        "ms",
    )
    pages = []
    for s, t in pairs[:200]:
        with db.measure() as io:
            db.distance(s, t)
        pages.append(io.by_structure["hierarchy"])
    bench.report(f"{title}, index pages of a distance", float(np.mean(pages)), at_most=80)
    indexed = _commit_seconds(db)
    db.drop_index("hierarchy")
    plain = (plain + _commit_seconds(db)) / 2
    detail = f"{1000 * indexed:.2f} ms"
    bench.report(f"{title}, commit of a weight, against no index", indexed / plain, detail, 3)


def _commit_seconds(db: wgsdb.Database) -> float:
    """The median of doubling a random weight. It is then put back."""

    def commit(edge: int, weight: float) -> None:
        with db.write() as tx:
            tx.update_edge(edge, weight=weight)

    times = []
    for edge in map(db.edge, np.random.default_rng(2).integers(db.info()["edges"], size=100)):
        times += [timed(partial(commit, edge.id, edge.weight * factor))[0] for factor in (2, 1)]
    return float(np.median(times))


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

    found = [db.node(id).attrs["lat"] for id in db.locate(lat=lat, lon=lon)]
    agree(found, nodes["lat"][scipy()], "the nearest nodes")
    ours, theirs = by_turns(partial(db.locate, lat=lat, lon=lon), scipy, rounds=3)
    bench.report("Porto, locate 10,000, against cKDTree", ours / theirs, f"{ours:.2f} s", 2)


def _large(bench: Bench) -> None:
    """Linux only. The build runs in a process of its own, for its peak memory."""
    with bench.load(bench.data("roads/dimacs9/NE.gr.xz")) as db:
        weights = np.random.default_rng(4).integers(1, 1000, db.info()["edges"])
        db.set_column("weight", dict(enumerate(weights.tolist())))
        file, nodes = db.file, db.info()["nodes"]
    seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", BUILD, file]).split())
    bench.report("north-eastern USA, GiB to build", peak, f"{seconds:.1f} s", at_most=2)
    times = []
    for s, t in np.random.default_rng(5).integers(1, nodes, size=(9, 2)).tolist():
        with open(file, "rb") as handle:
            os.posix_fadvise(handle.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        with wgsdb.open(file, readonly=True) as db:
            times.append(timed(partial(db.distance, s, t))[0])
    bench.report("north-eastern USA, ms of a cold distance", 1000 * float(np.median(times)))
