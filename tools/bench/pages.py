"""Reading lazily: how few pages local queries touch, and whether the count is true from cold."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from functools import partial

import wgsdb
from wgsdb.tools.bench._harness import Bench
from wgsdb.tools.generate import generate

PAGE = 4096
Calls = Iterable[Callable[[], object]]


def run(bench: Bench) -> None:
    side = 100 if bench.quick else 1000
    db = wgsdb.open(bench.folder / "grid.wgs")
    generate(db, "grid", nodes=side * side)
    draw = partial(random.Random(1).randrange, 30, side - 30)
    centres = [draw() * side + draw() for _ in range(20)]
    groups = [[c, c + 10 * side + 10, c + 10 * side - 10, c - 20] for c in centres]
    near = [partial(db.path, *group[:2]) for group in groups]
    _local(bench, db, "path", near)
    for method in ("auto", "star"):
        trees = [partial(db.connect, group, method=method) for group in groups]
        _local(bench, db, f"connect by {method}", trees)
    _cold(bench, db, "near paths", near)
    _cold(bench, db, "far paths", [partial(db.path, *centres[i : i + 2]) for i in range(3)])
    _cold(bench, db, "distances", [partial(db.distances, 0)])


def _measured(db: wgsdb.Database, call: Callable[[], object], cold: bool) -> wgsdb.IO:
    if cold:
        db.evict()
    with db.measure() as io:
        call()
    return io


def _local(bench: Bench, db: wgsdb.Database, name: str, calls: Calls) -> None:
    most, total = max(_measured(db, call, False).pages for call in calls), db.info()["bytes"] / PAGE
    detail = f"at most {most} of {total:,.0f} pages"
    bench.report(f"{name}, 20 steps apart, % of the file", 100 * most / total, detail, at_most=2)


def _cold(bench: Bench, db: wgsdb.Database, name: str, calls: Calls) -> None:
    total, own = wgsdb.IO(), 0
    for call in calls:
        total.add(_measured(db, call, True))
        own += db.cached_pages()["lmdb"]
    if total.disk_bytes:
        system = total.disk_bytes / PAGE - own
        detail = f"{system:,.0f} and {own:,} of LMDB's against {total.pages:,}"
        what = f"cold {name}, the system's pages over ours"
        bench.report(what, system / total.pages, f"{detail}; {total.seconds:.2f} s", 1.15)
