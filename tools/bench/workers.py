"""`db.map` on a local Dask cluster: two workers against one."""

from __future__ import annotations

import random
from functools import partial

from distributed import Client, LocalCluster

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest
from wgsdb.tools.generate import generate


def run(bench: Bench) -> None:
    nodes, queries = (1000, 10) if bench.quick else (250_000, 400)
    db = wgsdb.open(bench.folder / "grid.wgs")
    generate(db, "grid", nodes=nodes)
    rng = random.Random(1)
    pairs = [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(queries)]
    seconds = {}
    for workers in (1, 2):
        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
            agree(db.map("distance", pairs[:8], client), db.map("distance", pairs[:8]), "map")
            seconds[workers] = fastest(partial(db.map, "distance", pairs, client), 2)
    detail = f"{queries} distances in {seconds[2]:.2f} s against {seconds[1]:.2f} s"
    bench.report("two workers over one", seconds[1] / seconds[2], detail, at_least=1.6)
