"""One turn of the `format` benchmark, as a script that any release can run.

It loads an .npz file of edges and searches it, or a road map and probes its hub labels, and prints
its figures as JSON.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

import wgsdb


def seconds(work: Callable[[], object], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def searches(source: str, path: str) -> dict[str, Any]:
    edges = pa.table(dict(np.load(source)))
    rng = np.random.default_rng(0)
    ends = [edges[name].take(rng.integers(len(edges), size=500)) for name in ("source", "target")]
    pairs = list(zip(*(nodes.to_pylist() for nodes in ends), strict=True))
    first, heavy = pairs[0][0], float(np.quantile(edges["weight"].to_numpy(), 0.9))
    with wgsdb.open(path) as db:
        times = {"load": seconds(lambda: db.load(edges), 1)}
        with db.measure() as io:
            total = float(db.distances(first).array.sum())
        times["distances"] = seconds(lambda: db.distances(first), 2)
        times["distance"] = seconds(lambda: [db.distance(*pair) for pair in pairs[:5]])
        times["distance, in a range"] = seconds(
            lambda: [db.distance(*pair, high=heavy) for pair in pairs[:5]]
        )
        times["nearest"] = seconds(lambda: [db.nearest(node, k=20) for node, _ in pairs])
        size = db.info()["bytes"]
    return {"times": times, "pages": io.pages, "total": total, "bytes": size}


def hub_labels(source: str, path: str) -> dict[str, Any]:
    with wgsdb.open(path) as db:
        db.load(source)
        size = db.create_index("hubs")["bytes"]
        pairs = np.random.default_rng(0).integers(1, db.info()["nodes"], (5000, 2)).tolist()
        total = sum(db.distance(*pair) for pair in pairs)
        took = seconds(lambda: [db.distance(*pair) for pair in pairs], 5)
    return {"bytes": size, "total": total, "time": took}


def main(source: str, path: str) -> None:
    print(json.dumps((searches if source.endswith(".npz") else hub_labels)(source, path)))
    for file in (path, path + "-lock"):
        os.unlink(file)


if __name__ == "__main__":
    main(*sys.argv[1:])
