"""Light defaults: how long an experiment with no flags takes on real graphs, with its report."""

from __future__ import annotations

from functools import partial
from typing import Any

import wgsdb
from wgsdb.tools import experiments
from wgsdb.tools.bench._harness import Bench, timed

# The edges, the nodes, the options of `load`, and the families to run.
GRAPHS: list[tuple[str, str | None, dict[str, Any], str]] = [
    ("roads/chicago.csv", None, {"weight": "low", "directed": True}, "skyline"),
    ("roads/OL.cedge", None, {"columns": ["id", "source", "target", "weight"]}, "reach"),
    ("dblp/edges.csv.gz", "dblp/nodes.csv.gz", {}, "steiner keyword twig"),
    ("roads/dimacs9/USA-road-d.NY.gr.gz", None, {}, "reach distance steiner"),
]


def run(bench: Bench) -> None:
    for edges, nodes, options, families in GRAPHS[:1] if bench.quick else GRAPHS:
        with bench.load(bench.data(edges), nodes and bench.data(nodes), **options) as db:
            for family in families.split():
                seconds, table = timed(partial(_with_report, bench, db, family))
                assert not any(row["wrong"] for row in table.rows), table
                done = sum(row["done"] for row in table.rows)
                detail = f"{done} of {len(table.queries)} trials finished"
                bench.report(f"{family} on {edges}, seconds", seconds, detail, at_most=60)


def _with_report(bench: Bench, db: wgsdb.Database, family: str) -> experiments.Table:
    table = experiments.run(db, family)
    table.write(bench.folder / "report")
    return table
