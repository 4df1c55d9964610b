"""Twig queries on DBLP and WordNet, in units of one SciPy single-source Dijkstra.

The twigs are drawn at random, with a fixed seed: every shape of three and four steps, with
kinds, wildcards and axes chosen uniformly, so many have no match at all. Selective twigs put a
test on one step, or on all: a random node's id or one of its words.

In directed DBLP every edge leads from a paper to a dead end, so a search settles a handful of
nodes and measures nothing. There the unit is a search that ignores direction.
"""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

import wgsdb
from wgsdb.tools.bench._harness import Bench, agree, fastest, scipy_matrix, timed

# `-` is an axis and `.` a step.
SHAPES = (".-.-.", ".[-.]-.", ".-.-.-.", ".-.[-.]-.", ".[-.]-.-.", ".[-.][-.]-.")
TESTED = {"no test": 0, "one test": 1, "all steps tested": 4}


def run(bench: Bench) -> None:
    for name in ("dblp",) if bench.quick else ("dblp", "wordnet"):
        edges, nodes = bench.data(f"{name}/edges.csv.gz"), bench.data(f"{name}/nodes.csv.gz")
        for directed in (False, True):
            with bench.load(edges, nodes, directed=directed) as db:
                graph = f"{name}, {'directed' if directed else 'undirected'}"
                measure(bench, db, graph, directed and name != "dblp")


def measure(bench: Bench, db: wgsdb.Database, graph: str, directed_unit: bool) -> None:
    nodes = list(db.nodes())
    unit = dijkstra_seconds(db, nodes, directed_unit)
    bench.report(f"{graph}: milliseconds for one Dijkstra", 1000 * unit)
    rng = random.Random(0)
    empty: list[tuple[float, str]] = []
    answered: list[tuple[float, str]] = []
    for label, tested in TESTED.items():
        ratios = []
        for twig in twigs(rng, nodes, tested, 1 if bench.quick else 8):
            found = db.match(twig, timeout=1000 * unit)
            seconds = 1000 * unit if found.stopped else timed(partial(db.match, twig))[0]
            ratios.append((seconds / unit, twig))
            (answered if found else empty).append(ratios[-1])
        report(bench, f"{graph}, {label}", ratios)
    report(bench, f"{graph}, those with no match", empty)
    report(bench, f"{graph}, those with a match", answered)
    size = min(len(answered), 3 if bench.quick else 12)
    sample = [twig for _, twig in rng.sample(answered, size)]
    compare_depths(bench, db, graph, sample)
    compare_joins(bench, db, graph, sample)


def report(bench: Bench, what: str, ratios: list[tuple[float, str]]) -> None:
    if ratios:
        middle = median(ratio for ratio, _ in ratios)
        bench.report(f"{what}: median Dijkstras", middle, f"{len(ratios)} twigs", at_most=5)
        bench.report(f"{what}: most Dijkstras", *max(ratios), at_most=100)


def compare_depths(bench: Bench, db: wgsdb.Database, graph: str, sample: list[str]) -> None:
    ratios = []
    for twig in sample:
        seconds, found = timed(partial(db.match, twig, k=1000))
        if len(found) == 1000:
            ratios.append((seconds / 1000 / (fastest(partial(db.match, twig), 2) / 10), twig))
    if ratios:
        what = f"{graph}: time per answer at k = 1,000 over that at k = 10"
        bench.report(f"{what}, median", median(r for r, _ in ratios), f"{len(ratios)} twigs", 1)
        bench.report(f"{what}, most", *max(ratios), at_most=1)


def compare_joins(bench: Bench, db: wgsdb.Database, graph: str, sample: list[str]) -> None:
    """Check `auto` against the paper's joins, as far as they get in a moment."""
    finished = 0
    for twig, method in zip(sample, ["hr-join", "m-way"] * len(sample), strict=False):
        ours, theirs = db.match(twig), db.match(twig, method=method, timeout=0.25)
        count = len(theirs) if theirs.stopped else 10
        agree([m.cost for m in ours[:count]], [m.cost for m in theirs], twig)
        finished += not theirs.stopped
    bench.report(f"{graph}: twigs that the joins finish in 0.25 s", finished, f"of {len(sample)}")


def twigs(rng: random.Random, nodes: list[wgsdb.Node], tested: int, rounds: int) -> Iterator[str]:
    kinds = sorted({str(node.kind) for node in nodes})
    examples = {kind: [node for node in nodes if node.kind == kind] for kind in kinds}
    examples["*"] = nodes
    for shape in SHAPES * rounds:
        steps = rng.choices(list(examples), k=shape.count("."))
        for index in rng.sample(range(len(steps)), min(tested, len(steps))):
            node = rng.choice(examples[steps[index]])
            word = rng.choice(re.findall(r"[^\W_]+", node.text) or [""])
            by_word = word and rng.random() < 0.5
            steps[index] += f'[contains("{word}")]' if by_word else f'[@id="{node.id}"]'
        axes = rng.choices(["/", "//"], k=len(steps) - 1)
        yield "".join(
            steps.pop(0) if sign == "." else axes.pop() if sign == "-" else sign for sign in shape
        )


def dijkstra_seconds(db: wgsdb.Database, nodes: list[wgsdb.Node], directed: bool) -> float:
    """The median time of SciPy's search from a few nodes."""
    from scipy.sparse.csgraph import dijkstra

    rows = {node.id: row for row, node in enumerate(nodes)}
    edges = np.array([(rows[e.source], rows[e.target], e.weight) for e in db.edges()])
    matrix = scipy_matrix(edges[:, 0], edges[:, 1], edges[:, 2], directed)
    matrix.resize((len(rows), len(rows)))
    sources = random.Random(0).sample(edges[:, 0].tolist(), 5)
    return median(fastest(partial(dijkstra, matrix, indices=source)) for source in sources)
