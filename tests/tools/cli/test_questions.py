"""Conditions, limits and the everyday questions, through the shell."""

import csv
import io

import pytest

import wgsdb
from support.shell import ask, run


def test_every_filter_is_a_flag(demo):
    flags = ["--where", "kind in @kinds and weight < @most", "--params", 'kinds=["train"]']
    flags += ["--params", "most=400", "--through", "degree > 1", "--avoid", "Lyon,Geneva"]
    flags += ["--avoid-edges", "0,1", "--weight", "weight + 10", "--reverse", "--max-hops", "9"]
    with wgsdb.open(demo) as db:
        expected = db.distance(
            "Paris",
            "Rome",
            where="kind == 'train' and weight < 400",
            through="degree > 1",
            avoid=["Lyon", "Geneva"],
            avoid_edges=[0, 1],
            weight="weight + 10",
            max_hops=9,
        )
        assert db.distance("Paris", "Rome") < expected < 10_000
    assert ask(demo, "distance", "Paris", "Rome", *flags)["result"] == expected


@pytest.mark.parametrize("flag", ["--on", "--low", "--high", "--where"])
def test_a_repeated_range_is_refused(demo, flag):
    outcome = run(demo, "reach", "Paris", "Rome", flag, "1", f"{flag}=2")
    assert outcome.status == 2 and "only once" in outcome.err and "--where" in outcome.err


def test_lists_of_nodes_come_from_files(demo, tmp_path):
    (tmp_path / "cities.txt").write_text("\ufeffParis\r\n\r\nThe Night Watch\r\n")
    listed = f"@{tmp_path / 'cities.txt'}"
    rows = ask(demo, "matrix", listed, "--targets", "London,Paris")["result"]
    assert rows[0] == {"source": "Paris", "London": 140, "Paris": 0} and len(rows) == 2
    assert ask(demo, "subgraph", listed)["result"]["nodes"] == ["Paris", "The Night Watch"]
    assert list(ask(demo, "matrix", "Rome", "Rome")["result"][1]) == ["source", "Rome", "Rome'"]
    (tmp_path / "cities.txt").write_text("Paris\nAtlantis\n")
    assert "no node 'Atlantis'" in run(demo, "subgraph", listed).err


def test_distances_are_listed_nearest_first(demo):
    rows = ask(demo, "distances", "Paris", "Rome", "--cutoff", 100, "--details")["result"]
    assert [row["distance"] for row in rows] == sorted(row["distance"] for row in rows)
    florence = next(row for row in rows if row["id"] == "Florence")
    assert (florence["distance"], florence["origin"], florence["kind"]) == (95, "Rome", "city")


def test_selections_and_neighbourhoods(demo):
    old = ask(demo, "nodes", "--where", "year < @y", "--params", "y=1500")["result"]
    assert old and all(node["attrs"]["year"] < 1500 for node in old)
    edges = ask(demo, "edges", "Paris", "--where", "kind == 'train'")["result"]
    assert ask(demo, "degree", "Paris", "--kinds", "train")["result"] == len(edges)
    near = ask(demo, "neighbors", "Paris")["result"]
    assert set(ask(demo, "neighborhood", "Paris")["result"]["nodes"]) == {"Paris", *near}
    far = ask(demo, "neighborhood", "Paris", "--max-hops", "none", "--cutoff", 100)["result"]
    assert len(far["nodes"]) == len(ask(demo, "distances", "Paris", "--cutoff", 100)["result"])


def test_answers_carry_their_nodes(demo, tmp_path):
    words = demo, "path", "Louvre", "Mona Lisa"
    assert ask(*words, "--details")["result"]["details"][1]["text"].endswith("Leonardo da Vinci")
    [row] = csv.DictReader(io.StringIO(run(*words, "--csv", "--details").out))
    assert {row["source.kind"], row["target.kind"]} == {"museum", "painting"}
    facts = run(*words, "--text", "--export", tmp_path / "answer.dot")
    assert len(facts.out.splitlines()) == 3 and "Mona Lisa" in (tmp_path / "answer.dot").read_text()


def test_columns_are_derived_and_set(demo, tmp_path):
    assert run(demo, "derive", "hours", "weight / @n", "--params", "n=60").status == 0
    (tmp_path / "scores.csv").write_text("id,score\nParis,2.5\nRome,\n")
    assert run(demo, "set-column", "node.score", tmp_path / "scores.csv").status == 0
    assert [node["id"] for node in ask(demo, "nodes", "--where", "score > 2")["result"]] == [
        "Paris"
    ]
    assert ask(demo, "distance", "Paris", "London", "--weight", "hours")["result"] == pytest.approx(
        140 / 60
    )
    (tmp_path / "scores.csv").write_text("Paris,2.5\n")
    assert "header" in run(demo, "set-column", "node.score", tmp_path / "scores.csv").err


def test_a_name_that_fits_several_nodes_says_so(make_db):
    db = make_db([(1, 2)], [(1, {"text": "Jo Lee"}), (2, {"text": "Jo Lee Park"})])
    assert "it also fits 1 other node" in run(db.file, "node", "jo lee").err
