import csv
from pathlib import Path

import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask, run
from wgsdb.tools import experiments
from wgsdb.tools.experiments import FAMILIES, Settings, runner


@pytest.mark.parametrize("family", FAMILIES)
def test_every_method_runs_and_none_contradicts_another(family):
    table = experiments.run(None, family, Settings(queries=3, nodes=60, weights=9, k=3))
    assert [row["method"] for row in table.rows] == list(FAMILIES[family].methods)
    for row in table.rows:
        assert (row["failed"], row["wrong"], row["stopped"]) == (0, 0, 0), table
        assert row["misses_16"] >= row["misses_256"] >= row["pages"] > 0
        assert row["quality"] >= 1 - 1e-9


def test_a_sweep_writes_its_reports_and_leaves_the_database_alone(make_db, tmp_path):
    db = make_db(grid_rows(12))
    before = Path(db.file).read_bytes()
    words = "--methods", "star,blinks", "--queries", 2, "--cold", "--out", tmp_path / "report"
    rows = ask(db.file, "experiment", "steiner", "--sweep", "terminals=2,4", *words)["result"][
        "rows"
    ]
    assert [(row["terminals"], row["method"]) for row in rows] == [
        (count, method) for count in (2, 4) for method in ("star", "blinks")
    ]
    assert rows[1]["index_bytes"] > 0
    assert rows[0]["cold_bytes"] == 4096 * rows[0]["pages"]
    with open(tmp_path / "report/steiner.csv") as file:
        assert [float(row["pages"]) for row in csv.DictReader(file)] == [r["pages"] for r in rows]
    assert "<svg" in (tmp_path / "report/steiner.html").read_text()
    assert Path(db.file).read_bytes() == before


def test_a_sweep_over_the_graph_generates_each_one(tmp_path):
    words = "--sweep", "weights=2,40", "--nodes", 500, "--methods", "balanced", "--queries", 2
    few, many = ask(tmp_path / "none.wgs", "experiment", "reach", *words)["result"]["rows"]
    assert many["index_bytes"] > 5 * few["index_bytes"]
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_answer_is_caught(make_db, monkeypatch):
    def lying(db, query, method, *rest):
        honest = trial(db, query, method, *rest)
        return honest._replace(costs=[not honest.costs[0]]) if method == "bfs" else honest

    trial = runner.trial
    monkeypatch.setattr(runner, "trial", lying)
    outcome = run(make_db(grid_rows(5)).file, "experiment", "reach", "--methods", "dfs,bfs")
    assert outcome.status == 1
    assert "contradict" in outcome.err


def test_published_figures_stand_beside_ours(make_db):
    settings = Settings(queries=2, methods=["star", "dnh"])
    table = experiments.reproduce(make_db(grid_rows(8)), "steiner", settings)
    assert [row["paper_ms"] for row in table.rows if row["method"] == "star"] == [604, 960, 1580]
    assert any("STAR's trees are lighter than DNH's (quality" in note for note in table.notes)
    assert "not tested: STAR is faster than BANKS I" in table.notes


def test_what_cannot_run_says_why(make_db):
    db = make_db(grid_rows(30))
    table = experiments.run(db, "reach", Settings(queries=1, methods=["bfs", "edge"], max_bytes=9))
    assert any(note.startswith("edge did not run") for note in table.notes)
    for family, need in (("keyword", "text"), ("twig", "kinds"), ("skyline", "low and high")):
        with pytest.raises(wgsdb.QueryError, match=need):
            experiments.run(db, family)
