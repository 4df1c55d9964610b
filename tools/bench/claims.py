"""The papers' claims under five seeds, none of which may both agree and disagree. It is slow.

Each claim is printed with its figure for seed 0, and one that does both with every seed's. The
figures on real graphs follow.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

import click

import wgsdb
from wgsdb.tools.bench._harness import REAL, Bench
from wgsdb.tools.experiments import Settings, reproduce
from wgsdb.tools.experiments.claims import AGREES, DISAGREES
from wgsdb.tools.experiments.papers import run_study
from wgsdb.tools.experiments.results import Row
from wgsdb.tools.experiments.studies import PAPERS

SEEDS = range(5)
# For `reach`: each graph, and the rounded value on which ranges are asked.
RANGED = {
    "CollegeMsg": "round(time / 86400)",
    "Bitcoin OTC": "round(time / 604800)",
    "Oldenburg": "round(weight / 10)",
}
# A graph, a family, which of its paper's experiments, and the settings.
LABELLED = [
    ("DBLP", "steiner", 0, Settings(15, terminals=3)),
    ("DBLP", "keyword", 0, Settings(12)),
    ("WordNet", "steiner", 2, Settings(12, taxonomy=["hypernym", "instance_hypernym"])),
]


def run(bench: Bench) -> None:
    for family in PAPERS:
        _under_seeds(bench, family)
    if not bench.quick:
        _on_real_graphs(bench)


def _under_seeds(bench: Bench, family: str) -> None:
    small: dict[str, Any] = {}
    if bench.quick:
        small = {"nodes": 8 if family == "skyline" else 60, "queries": 1}
    by_seed: dict[str, list[Row]] = defaultdict(list)
    for seed in SEEDS[:1] if bench.quick else SEEDS:
        table = reproduce(None, family, Settings(seed=seed, **small), claims_only=True)
        for part in (table, *table.further):
            for claim in part.claims:
                by_seed[claim["claim"]].append(claim)
    torn = 0
    for text, claims in by_seed.items():
        counts = Counter(claim["verdict"] for claim in claims)
        is_torn = {AGREES, DISAGREES} <= counts.keys()
        torn += is_torn
        click.echo(f"{text}: {', '.join(f'{n} {verdict}' for verdict, n in counts.items())}")
        for seed, claim in enumerate(claims if is_torn else claims[:1]):
            click.echo(f"    seed {seed} {claim['verdict']}; {claim['measure']}: {claim['ours']}")
    bench.report(f"{family}, claims that both agree and disagree", torn, at_most=0)


def _on_real_graphs(bench: Bench) -> None:
    for graph, value in RANGED.items():
        with bench.real(graph, directed=False) as db:
            db.derive("rounded", expression=value)
            _print_study(REAL[graph][0], db, "reach", 0, Settings(on="rounded"))
    for graph, family, study, settings in LABELLED:
        with bench.real(graph, directed=graph == "WordNet") as db:
            _print_study(graph.lower(), db, family, study, settings)


def _print_study(
    name: str, db: wgsdb.Database, family: str, study: int, settings: Settings
) -> None:
    table = run_study(db, family, PAPERS[family][1][study], settings, claims_only=True)
    click.echo("\n    ".join([f"{family} on {name}:", *table.notes]))
