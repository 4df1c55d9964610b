"""Every family's everyday work, warm, and the sizes of files, against another installation."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import click
import numpy as np

import wgsdb
from wgsdb.tools.bench._graphs import node_groups, with_text_ids, write_csv
from wgsdb.tools.bench._harness import REAL, Bench, Skipped, agree
from wgsdb.tools.bench._installations import Remote, baseline, installations
from wgsdb.tools.bench._timing import ROUNDS, Timed

# The most that anything may take, over the baseline's time.
SLOWEST = 1.1
WORDS = ["mining", "graph", "query", "learning", "index", "web", "han", "vldb", "stream", "text"]
TWIGS = [
    'author[contains("han")]/paper/author',
    'paper[contains("skyline")][/author]//paper[contains("graph")]',
    'author[contains("faloutsos")]//author[contains("yu")]',
]


class Pair:
    """One graph in both installations."""

    def __init__(self, bench: Bench, graph: str, sides: list[Remote]) -> None:
        self.bench, self.graph, self.sides = bench, graph, sides

    def nodes(self, count: int, size: int = 2) -> list[list[wgsdb.Id]]:
        with wgsdb.open(self.sides[0].file, readonly=True) as db:
            return node_groups(db, self.bench.scaled(count), size)

    def ask(
        self,
        what: str,
        call: str,
        queries: Sequence[Any],
        most: float = SLOWEST,
        rounds: int = ROUNDS,
        **keywords: Any,
    ) -> None:
        """A job of one or two rounds is long, and needs no warm-up."""

        def side(remote: Remote) -> Timed:
            if call == "load":
                remote.call("empty")
            return remote.batch(call, queries, **keywords)

        with self.bench.part():
            sides = (partial(side, remote) for remote in self.sides)
            ours, theirs = self.bench.by_turns(*sides, rounds=rounds, warm_up=rounds > 2)
            if keywords.get("method") != "star":  # A heuristic may find other trees.
                agree(ours.answers, theirs.answers, what)
            what, count = f"{self.graph}, {what}, over the baseline's", len(queries)
            self.bench.ratio(what, ours / count, theirs / count, at_most=most)

    def count(self, what: str, ours: int, theirs: int, most: float | None = None) -> None:
        what = f"{self.graph}, {what}, over the baseline's"
        self.bench.report(what, ours / theirs, f"{ours:,} over {theirs:,}", most)


@contextmanager
def _loaded(bench: Bench, graph: str, batches: Any = None, rounds: int = ROUNDS) -> Iterator[Pair]:
    """Time the load of a real graph, or of `batches` from a CSV file."""
    files = [write_csv(bench.new_file(".csv"), batches)] if batches else bench.files(graph)
    with installations(bench) as sides:
        pair = Pair(bench, graph, sides)
        pair.ask("load", "load", [files], rounds=rounds, **{} if batches else REAL[graph][1])
        pair.count("bytes", *(side.call("info")["bytes"] for side in sides))
        yield pair


def run(bench: Bench) -> None:
    if not baseline():
        raise Skipped("set WGSDB_BASELINE to the Python of the installation to compare with")
    with installations(bench) as (_, theirs):
        click.echo(f"baseline: {theirs.call('version')}")
    bench.each(_searches, _ranges, _text_ids, _roads, _dblp, _hub_labels)


def _searches(bench: Bench) -> None:
    for recipe, count in (
        (bench.recipe("grid", 1_000_000, weights=10_000), 10),
        (bench.recipe("random", 2_000_000, 10_000_000, weights=10_000), 200),
    ):
        graph = f"{recipe.model} of {recipe.nodes:,} nodes with whole weights"
        with _loaded(bench, graph, recipe.edge_batches(), rounds=4) as pair:
            pairs, sources = pair.nodes(count), pair.nodes(2000, 1)
            pages = [side.call("pages", "distances", *sources[0]) for side in pair.sides]
            pair.count("pages of distances", pages[0], pages[1], 0.5)
            pair.ask("distances", "distances", sources[:1])
            pair.ask("distance", "distance", pairs)
            pair.ask("distance in a range", "distance", pairs, high=9000)
            pair.ask("nearest", "nearest", sources, k=20)


def _ranges(bench: Bench) -> None:
    recipe = bench.recipe("random", 200_000, 1_400_000, weights=10_000)
    with _loaded(bench, f"{recipe.edges:,} random edges", recipe.edge_batches()) as pair:
        pairs, within = pair.nodes(30_000), {"low": 2000, "high": 4000}
        pair.ask("reachable by search", "reachable", pairs[:300], high=2000)
        pair.ask("build span", "index", [["span"]])
        pair.ask("reachable by span", "reachable", pairs, **within)
        pair.ask("reachable_many", "reachable_many", [np.array(pairs).T.copy()] * 5, **within)
        pair.ask("a command from its start", "command", [["path", *ends] for ends in pairs[:3]])


def _text_ids(bench: Bench) -> None:
    recipe = bench.recipe("random", 200_000, 1_400_000, weights=10_000)
    with _loaded(bench, "text ids", with_text_ids(recipe.edge_batches())) as pair:
        pair.ask("a one-edge commit", "commit", pair.nodes(100))


def _roads(bench: Bench) -> None:
    with _loaded(bench, "Chicago Regional") as pair:
        pairs = pair.nodes(200)
        pair.ask("path", "path", pairs)
        pair.ask("paths", "paths", pairs[:20], k=50)
        pair.ask("connect by STAR", "connect", list(zip(pair.nodes(10, 6))), method="star")
        pair.ask("skyline paths", "skyline_paths", pairs[:20])
        pair.ask("skyline trees", "skyline_trees", list(zip(pair.nodes(3, 3))))


def _dblp(bench: Bench) -> None:
    rng = random.Random(2)
    with _loaded(bench, "DBLP") as pair:
        words = [[rng.sample(WORDS, 3)] for _ in range(bench.scaled(15))]
        pair.ask("connect", "connect", list(zip(pair.nodes(10, 5))))
        pair.ask("search", "search", words)
        pair.ask("search, combined", "search", words, objective="combined")
        pair.ask("match", "match", list(zip(TWIGS * 3)))
        pair.ask("build hubs", "index", [["hubs"]], rounds=2)
        pair.ask("distance by hubs", "distance", pair.nodes(20_000))


def _hub_labels(bench: Bench) -> None:
    with _loaded(bench, "Chicago Sketch" if bench.quick else "New York") as pair:
        pair.ask("build hubs", "index", [["hubs"]], rounds=1)
        ours, theirs = (side.call("info")["indexes"][0]["bytes"] for side in pair.sides)
        pair.count("bytes of hub labels", ours, theirs, 0.6)
        pairs = pair.nodes(5000)
        pair.ask("distance by hubs", "distance", pairs)
        pair.ask("path(...).nodes by hubs", "path_nodes", pairs[:300], most=1 / 5)
