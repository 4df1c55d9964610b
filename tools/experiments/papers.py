"""Each paper's main experiment at the paper's sizes, with its published figures beside ours.

Times come from other machines and languages, so only the papers' claims are put to the test.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import wgsdb
from wgsdb.tools.experiments.results import Table
from wgsdb.tools.experiments.runner import run
from wgsdb.tools.experiments.settings import GRAPH_SWEEPS, Settings


class Claim(NamedTuple):
    """That `method`'s figure, over that of `against` if given, passes `holds` at every point."""

    text: str
    column: str
    method: str
    against: str | None
    holds: Callable[[float], bool]


class Paper(NamedTuple):
    source: str
    settings: dict[str, Any]
    sweep: tuple[str, Sequence[Any]] | None
    # By column, then by method: the figure at each point of the sweep.
    published: dict[str, dict[str, Sequence[float | None]]]
    claims: list[Claim]


def _over(weights: Sequence[float]) -> list[float | None]:
    """Mean tree weights over the optimum's, which is not published for seven terminals."""
    return [weights[0] / 0.58, weights[1] / 0.81, None]


PAPERS = {
    "reach": Paper(
        'Qiao, Cheng, Qin, Yu, Yu and Chang, "Computing weight constraint reachability in large '
        'networks", tables 3 and 4, Facebook by day; searches are its disk-based ones',
        {"model": "random", "nodes": 63_731, "density": 440_384 / 63_731, "weights": 862},
        None,
        {
            "median_ms": {
                "dfs": [31.368],
                "bfs": [48.152],
                "bidirectional": [45.405],
                "mst": [0.001],
                "external-mst": [0.772],
                "edge": [0.001],
                "balanced": [0.011],
            },
            "index_bytes": {
                "mst": [0.66e9],
                "external-mst": [0.66e9],
                "edge": [2.2e9],
                "balanced": [2.98e9],
            },
            "build_s": {"mst": [27.9], "external-mst": [41.8], "edge": [48.9], "balanced": [125.6]},
        },
        [
            Claim(
                "the index is 1,000 times faster than BFS",
                "median_ms",
                "bfs",
                "balanced",
                lambda r: r >= 1000,
            ),
            Claim(
                "and than bidirectional search",
                "median_ms",
                "bidirectional",
                "balanced",
                lambda r: r >= 1000,
            ),
            Claim(
                "it is 10 times faster than External-MST",
                "median_ms",
                "external-mst",
                "balanced",
                lambda r: r >= 10,
            ),
            Claim(
                "it is 2.85 to 4.5 times as large",
                "index_bytes",
                "balanced",
                "mst",
                lambda r: 2.85 <= r <= 4.52,
            ),
        ],
    ),
    "steiner": Paper(
        'Kasneci, Ramanath, Sozio, Suchanek and Weikum, "STAR: Steiner-Tree Approximation in '
        'Relationship Graphs", table I, DBLP with random weights',
        {"model": "power-law", "nodes": 15_000, "density": 10, "weights": None},
        ("terminals", [3, 5, 7]),
        {
            "median_ms": {
                "star": [604, 960, 1580],
                "dnh": [5403, 9167, 17_431],
                "dpbf": [33_097, 432_362, None],
                "banks1": [2096, 3617, 5946],
                "banks2": [3214, 5798, 9436],
            },
            "quality": {
                "star": _over([0.61, 0.86]),
                "dnh": _over([0.7, 0.98]),
                "dpbf": _over([0.58, 0.81]),
                "banks1": _over([1.22, 1.87]),
                "banks2": _over([1.81, 2.46]),
            },
        },
        [
            Claim("STAR's trees are lighter than DNH's", "quality", "star", "dnh", lambda r: r < 1),
            Claim("BANKS I's are twice as heavy", "quality", "banks1", "star", lambda r: r >= 2),
            Claim("STAR is faster than DNH", "median_ms", "dnh", "star", lambda r: r > 1),
            Claim("STAR is faster than BANKS I", "median_ms", "banks1", "star", lambda r: r > 1),
        ],
    ),
    "keyword": Paper(
        'Kargar, Golab, Srivastava, Szlichta and Zihayat, "Effective Keyword Search over Weighted '
        'Graphs", experiment 5, at the size of its DBLP',
        {"model": "power-law", "nodes": 200_000, "density": 3.075, "weights": 1, "k": 5},
        ("keywords", [2, 3, 4]),
        {"quality": {"connection": [1.25] * 3}},
        [
            Claim(
                "answers cost at most twice the best",
                "quality",
                "connection",
                None,
                lambda r: r <= 2,
            ),
            Claim(
                "they cost about 25% more",
                "quality",
                "connection",
                None,
                lambda r: 1.15 <= r <= 1.35,
            ),
            Claim(
                "content nodes alone do as well",
                "quality",
                "content",
                "connection",
                lambda r: r <= 1.01,
            ),
            Claim("and are faster", "median_ms", "connection", "content", lambda r: r > 1),
        ],
    ),
    "twig": Paper(
        'Qi, Candan and Sapino, "Sum-Max Monotonic Ranked Joins for Evaluating Top-K Twig Queries '
        'on Weighted Data Graphs", figure 20, which has no table of figures',
        {"model": "random", "density": 2, "weights": None, "k": 10},
        ("nodes", [125, 250, 500]),
        {},
        [
            Claim(
                "the M-way join is as a rule the faster",
                "median_ms",
                "hr-join",
                "m-way",
                lambda r: r >= 1,
            ),
            Claim(
                "both plans give the best answers",
                "quality",
                "m-way",
                "hr-join",
                lambda r: abs(r - 1) < 1e-9,
            ),
        ],
    ),
    "skyline": Paper(
        'Cao, Candan and Sapino, "Skynets: Searching for Minimum Trees in Graphs with Incomparable '
        'Edge Weights", figures 12 and 15, which have no table of figures',
        {"model": "random", "nodes": 10, "density": 2, "terminals": 3},
        None,
        {},
        [
            Claim(
                "skynets are within twice the optimum", "quality", "skynet", None, lambda r: r <= 2
            ),
            Claim(
                "they are 100 times faster than it",
                "median_ms",
                "exact",
                "skynet",
                lambda r: r >= 100,
            ),
        ],
    ),
}


def reproduce(db: wgsdb.Database | None, family: str, settings: Settings | None = None) -> Table:
    """Run a paper's experiment on `db`, or if that holds no graph on one of the paper's size."""
    if family not in PAPERS:
        raise wgsdb.QueryError(f"unknown experiment {family!r}; choose from {', '.join(PAPERS)}")
    paper = PAPERS[family]
    sweep = paper.sweep
    if sweep and sweep[0] in GRAPH_SWEEPS and db is not None and db.info()["nodes"]:
        sweep = None
    table = run(db, family, replace(settings or Settings(), **paper.settings), sweep)
    for row in table.rows:
        point = list(sweep[1]).index(row[sweep[0]]) if sweep else 0
        for column, figures in paper.published.items():
            ours = figures.get(row["method"])
            row[f"paper_{column.removeprefix('median_')}"] = ours[point] if ours else None
    table.notes.append(f"published figures: {paper.source}")
    table.notes += [_verdict(table, claim) for claim in paper.claims]
    return table


def _verdict(table: Table, claim: Claim) -> str:
    def figures(method: str) -> list[float]:
        rows = (row for row in table.rows if row["method"] == method)
        return [row[claim.column] for row in rows if row.get(claim.column)]

    ours = figures(claim.method)
    others = figures(claim.against) if claim.against else [1.0] * len(ours)
    if not ours or len(ours) != len(others):
        return f"not tested: {claim.text}"
    ratios = [a / b for a, b in zip(ours, others, strict=True)]
    word = "agrees" if all(map(claim.holds, ratios)) else "DISAGREES"
    what = f"{claim.column} of {claim.method}" + (f" over {claim.against}" if claim.against else "")
    return f"{word}: {claim.text} ({what}: {', '.join(f'{ratio:.3g}' for ratio in ratios)})"
