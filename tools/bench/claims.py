"""The papers' claims under five seeds, none of which may both agree and disagree. It is slow."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

import click

from wgsdb.tools.bench._harness import Bench
from wgsdb.tools.experiments import Settings, reproduce
from wgsdb.tools.experiments.claims import AGREES, DISAGREES
from wgsdb.tools.experiments.studies import PAPERS

SEEDS = range(5)


def run(bench: Bench) -> None:
    for family in PAPERS:
        small: dict[str, Any] = {}
        if bench.quick:
            small = {"nodes": 8 if family == "skyline" else 60, "queries": 1}
        verdicts: dict[str, Counter[str]] = defaultdict(Counter)
        for seed in SEEDS[:1] if bench.quick else SEEDS:
            table = reproduce(None, family, Settings(seed=seed, **small))
            for part in (table, *table.further):
                for claim in part.claims:
                    verdicts[claim["claim"]][claim["verdict"]] += 1
        for text, counts in verdicts.items():
            click.echo(f"{text}: {', '.join(f'{n} {verdict}' for verdict, n in counts.items())}")
        torn = sum({AGREES, DISAGREES} <= counts.keys() for counts in verdicts.values())
        bench.report(f"{family}, claims that both agree and disagree", torn, at_most=0)
