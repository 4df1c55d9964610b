"""2-hop labels against one SciPy Dijkstra, on a bibliography, a lexicon and a road map."""

from functools import partial
from statistics import mean

import wgsdb
from wgsdb.tools.bench._graphs import Dijkstra, node_groups, pages_read
from wgsdb.tools.bench._harness import Bench, agree

SEARCHES = 20


def run(bench: Bench) -> None:
    with bench.part():
        roads = "Chicago Sketch" if bench.quick else "Chicago Regional"
        _measure(bench, roads, bench.real(roads, weight="length", directed=False), targets=False)
    for name in () if bench.quick else ("DBLP", "WordNet"):
        with bench.part():
            _measure(bench, name, bench.real(name), targets=True)


def _measure(bench: Bench, name: str, db: wgsdb.Database, targets: bool) -> None:
    dijkstra, pairs = Dijkstra(db), node_groups(db, 5000)

    def searches() -> list[float]:
        return [dijkstra(source)[dijkstra.rows[target]] for source, target in pairs[:SEARCHES]]

    create = partial(db.create_index, "hubs")
    build, peer = bench.by_turns(create, searches, rounds=2, warm_up=False)
    detail = f"{build.answers[0]['bytes'] / len(dijkstra.ids):,.0f} bytes a node"
    most = 2000 if name == "DBLP" else None
    bench.ratio(f"{name}: build, in Dijkstras", build, peer / SEARCHES, detail, at_most=most)
    ours, peer = bench.by_turns(lambda: [db.distance(s, t) for s, t in pairs], searches)
    agree(ours.answers[0][:SEARCHES], peer.answers[0], "distance")
    what, least = f"{name}: distance, times faster than a Dijkstra", 500 if targets else None
    bench.ratio(what, peer / SEARCHES, ours / len(pairs), at_least=least)
    pages = mean(pages_read(db, db.distance, pairs[:1000], "hubs"))
    bench.report(f"{name}: label pages", pages, at_most=6 if targets else None)
