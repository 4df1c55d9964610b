"""`ask` on DBLP, Chinook and OpenFlights, and `pagerank` on DBLP against igraph.

A question names two or three things, drawn evenly from the sorts of thing below, in one of many
wordings. A name that several nodes have is answered by any of them. The wordings are model-written.
Those in `HELD_OUT` played no part in tuning: do not mend what only they show, or replace them.
"""

from __future__ import annotations

import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, fastest, matrix_of

TUNING = [
    "How is {} connected to {}?",
    "What links {} and {}?",
    "What is the relationship between {} and {}?",
    "Is there a path from {} to {}?",
    "Tell me what {} has to do with {}.",
    "{} and {}: what do they have in common?",
    "I'd like to know whether {} is somehow tied to {}",
    "Starting at {}, how would I end up at {}?",
    "Could you please work out what {}'s connection with {} is?",
    "How are {}, {} and {} related?",
    "Show me everything that joins {}, {}, and {}.",
    "Does {} have anything in common with {} or {}?",
    "Explain the story behind {} together with {} as well as {}",
]
HELD_OUT = [
    "My colleague claims {} can be traced back to {}. True?",
    "Walk me through the route that takes you from {} over to {}",
    "Any idea why {} keeps turning up next to {}?",
    "{} vs {} - who or what sits in the middle?",
    "Quick one: degrees of separation, {} to {}?",
    "I'm writing a report on {} and need its ties to {}, thanks!",
    "Suppose I only knew {}. Which intermediaries would introduce me to {}?",
    "Map out the web surrounding {}, {} and {}",
    "Where do {} and {} meet, and how does {} come into the picture?",
    "Yesterday we discussed {}; today it's {} and {}. What's the thread?",
    "Build a small diagram covering {} plus {} plus {}.",
]
# Each sort of thing: the kind of its nodes, and what people call one.
Sort = tuple[str | None, Callable[[wgsdb.Node], Any]]


def _person(node: wgsdb.Node) -> str:
    return f"{node.attrs['FirstName']} {node.attrs['LastName']}"


SORTS: dict[str, list[Sort]] = {
    "dblp": [
        *[("author", lambda node: node.text)] * 3,
        ("paper", lambda node: node.text.rstrip(".")),
        ("venue", lambda node: node.text),
    ],
    "chinook": [
        *((kind, lambda node: node.attrs["Name"]) for kind in ("Artist", "Track", "Genre")),
        ("Album", lambda node: node.attrs["Title"]),
        ("Customer", _person),
        ("Employee", _person),
    ],
    "openflights": [
        (None, lambda node: node.attrs.get("name")),
        (None, lambda node: node.attrs.get("city")),
        (None, lambda node: node.id),
    ],
}
Things = list[list[tuple[str, set[wgsdb.Id]]]]


def run(bench: Bench) -> None:
    dblp = bench.load(bench.data("dblp/edges.csv.gz"), bench.data("dblp/nodes.csv.gz"))
    _pagerank(bench, dblp)
    _ask(bench, "dblp", dblp)
    _ask(bench, "chinook", bench.load(bench.data("chinook/Chinook_Sqlite.sqlite.gz")))
    files = bench.data("openflights/routes.csv.gz"), bench.data("openflights/airports.csv.gz")
    _ask(bench, "openflights", bench.load(*files, directed=True, weight="km"))


def _pagerank(bench: Bench, db: wgsdb.Database) -> None:
    import igraph

    ids = [node.id for node in db.nodes()]
    rows = {id: row for row, id in enumerate(ids)}
    peer = igraph.Graph(len(ids), [(rows[edge.source], rows[edge.target]) for edge in db.edges()])
    rng, shared, ours, theirs = random.Random(0), [], 0.0, 0.0
    for _ in range(3 if bench.quick else 30):
        seeds = rng.sample(ids, 3)
        exact = partial(peer.personalized_pagerank, reset_vertices=[rows[id] for id in seeds])
        ours += fastest(partial(db.pagerank, seeds, 20))
        theirs += fastest(exact, 2)
        true = np.array(exact())
        twentieth = np.partition(true, -20)[-20] * (1 - 1e-9)
        shared.append(sum(true[rows[id]] >= twentieth for id in db.pagerank(seeds, 20)))
    bench.report("pagerank from 3 seeds: of igraph's top 20", float(np.mean(shared)), at_least=19)
    detail = f"{1000 * ours / len(shared):.3g} ms a query"
    bench.report("pagerank from 3 seeds: time / igraph's", ours / theirs, detail, at_most=0.2)
    whole = fastest(partial(db.pagerank, k=20)) / fastest(peer.pagerank)
    bench.report("pagerank of the whole graph: time / igraph's", whole)


def _ask(bench: Bench, name: str, db: wgsdb.Database) -> None:
    from scipy.sparse.csgraph import dijkstra

    matrix, rows = matrix_of(db)
    things = things_in(db, SORTS[name], matrix, rows)
    for label, wordings in (("tuning", TUNING), ("held-out", HELD_OUT)):
        held, lower, clean, ours, theirs = [], [], [], [], []
        for question, meant in questions(things, wordings, 10 if bench.quick else 200):
            ours.append(fastest(partial(db.ask, question), 2))
            theirs.append(fastest(partial(dijkstra, matrix, indices=rows[min(meant[0])]), 2))
            answers = db.ask(question)
            held.append(holds(answers, meant))
            clean.append(held[-1] and len(answers[0].matches) <= len(meant))
            lower.append(holds(db.ask(question.lower()), meant))
        what = f"ask, {name}, {label} wordings"
        bench.report(f"{what}: % that hold all", 100 * statistics.mean(held), at_least=95)
        bench.report(f"{what}: % that hold all, in lower case", 100 * statistics.mean(lower))
        bench.report(f"{what}: % that hold all and mention no more", 100 * statistics.mean(clean))
        median = statistics.median(ours)
        ratio, detail = median / statistics.median(theirs), f"{1000 * median:.3g} ms"
        bench.report(f"{what}: median time / SciPy's Dijkstra", ratio, detail, at_most=3)


def things_in(
    db: wgsdb.Database, sorts: list[Sort], matrix: Any, rows: dict[wgsdb.Id, int]
) -> Things:
    """For each sort, the names in the largest component, each with all the nodes of that name."""
    from scipy.sparse.csgraph import connected_components

    components = connected_components(matrix, directed=False)[1]
    largest = np.bincount(components).argmax()
    nodes = [node for node in db.nodes() if components[rows[node.id]] == largest]
    namesakes: defaultdict[str, set[wgsdb.Id]] = defaultdict(set)
    things = []
    for kind, name_of in sorts:
        named = [(str(name), n.id) for n in nodes if n.kind == kind and (name := name_of(n))]
        for name, id in named:
            namesakes[name.casefold()].add(id)
        things.append([(name, namesakes[name.casefold()]) for name, _ in sorted(named)])
    return things


def questions(
    things: Things, wordings: list[str], count: int, seed: int = 0
) -> Iterator[tuple[str, list[set[wgsdb.Id]]]]:
    rng = random.Random(f"{seed} {wordings[0]}")
    for _ in range(count):
        wording = rng.choice(wordings)
        drawn = [rng.choice(rng.choice(things)) for _ in range(wording.count("{}"))]
        yield wording.format(*(name for name, _ in drawn)), [ids for _, ids in drawn]


def holds(answers: wgsdb.Ranked[Any], meant: list[set[wgsdb.Id]]) -> bool:
    return bool(answers) and all(ids.intersection(answers[0].nodes) for ids in meant)
