"""What the shell says when a command was probably not what the user meant."""

import sys
from unittest import mock

import pytest

from support.shell import run
from wgsdb.tools.cli import main


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (
            "path London Paris --kinds Train",
            "of the kind 'Train'; did you mean 'train'",
        ),
        ("nearest London --kind musem", "no nodes are of the kind 'musem'; did you mean 'museum'"),
        ("connect London,Paris --undirected", "commas make one group"),
        ("search klimt bruegel --balance 0.9", "only with --objective combined"),
        ("--json path London Paris", "flags come after the command"),
        ("export - --format csv", "not standard output"),
    ],
)
def test_slips_are_pointed_out(demo, words, hint):
    assert hint in run(demo, *words.split()).err


def test_a_phrase_of_known_words_and_an_uncommitted_node_are_explained(demo):
    assert "as a phrase" in run(demo, "search", "klimt bruegel").err
    assert "after `commit`" in run(demo, stdin="begin\nadd node Atlantis\nnode Atlantis\n").err


def test_a_search_through_a_dear_node_points_to_the_node_objective(make_db):
    nodes = [("a", {"text": "ash"}), ("b", {"text": "birch"}), ("hub", {"cost": 9})]
    file = make_db("a,hub,1 hub,b,1", nodes).file
    assert "--objective node" in run(file, "search", "ash", "birch").err
    assert not run(file, "search", "ash", "birch", "--objective", "edge").err


def test_answers_that_read_alike_show_their_edges(make_db):
    out = run(make_db("a,b,1 a,b,1 a,b,2").file, "paths", "a", "b").out
    assert out.count("edge ids") == 2
    assert "(edge ids 0)" in out
    assert "(edge ids 1)" in out


def test_a_picture_is_drawn_though_the_pipe_has_closed(demo, tmp_path):
    with mock.patch.object(sys, "stdout") as closed:
        closed.encoding, closed.isatty.return_value = "utf-8", False
        closed.write.side_effect, closed.fileno.side_effect = BrokenPipeError, OSError
        main([str(demo), "path", "London", "Paris", "--draw", str(tmp_path / "path.svg")])
    assert "Paris" in (tmp_path / "path.svg").read_text()


def test_a_path_within_a_range_shows_the_values_of_that_column(make_db):
    for weight in (7, -7):  # A cheapest path, and then a witness.
        db = make_db([("a", "b", weight, {"at": 1.2345678}), ("b", "c", 7, {"at": 20.5})])
        assert run(db.file, "reach", "a", "c", "--on", "at", "--path").out.splitlines() == [
            "2 edges, labelled by at",
            "             a",
            " 1.2345678 ─ b",
            "20.5       ─ c",
        ]


def test_unknown_names_are_all_reported_or_else_skipped(demo):
    words = ("connect", "London,Xanadu", "Paris", "Atlantis")
    assert run(demo, *words).err == "error: no node 'Xanadu'\nno node 'Atlantis'\n"
    assert "skipped: Xanadu, Atlantis" in run(demo, *words, "--missing", "skip").out
    assert run(demo, *words, "--missing", "skip", "--avoid", "Lemuria").status == 1


def test_the_best_connected_of_many_near_codes_is_offered(make_db):
    file = make_db("LHR,THX,1 LHR,SHX,1 LHR,PHX,1 LHR,ZHX,1").file
    assert "'LHR'" in run(file, "node", "LHX").err


@pytest.mark.parametrize("names", [("lat", "lon"), ("Latitude", "long"), ("x", "y")])
def test_a_place_that_seems_to_be_backwards_is_pointed_out(make_db, names):
    file = make_db([], [("a", dict(zip(names, (41.15, -8.61), strict=True)))]).file
    assert f"a place is {','.join(names)}" in run(file, "degree", "-8.6,41.1").err
    assert "a place is" not in run(file, "degree", "41.1,-8.6").err


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("skyline a b", "no column 'low'; name the two with --interval; the columns are weight"),
        ("pareto a b", "no column 'time'; name the two with --weights;"),
        ("skyline a b --interval weight,slow", "in interval, at column 1"),
        ("path a c", "leave such edges out with --low 0 --on weight\n"),
        ("path a c --weight 2*weight", "leave such edges out with --where '(2*weight) >= 0'\n"),
        ("reach a b --directed", "note: --directed has no effect"),
        ("path a b --max-hops -1", "error: --max-hops must be a whole number"),
        ("path a b --where max_hops", "('max_hops'): no column 'max_hops'"),
        ("derive weight --expression 1", "--replace (replace=True)"),
    ],
)
def test_advice_is_spelled_in_flags(make_db, words, hint):
    assert hint in run(make_db("a,b,1 b,c,-1").file, *words.split()).err


def test_a_reason_is_spelled_in_flags_but_an_id_is_not(make_db, demo):
    assert "within --max-nodes 1" in run(demo, "ask", "London to Rome", "--max-nodes", "1").out
    file = make_db("max_hops,a,1 b,low=3,1").file
    assert "from max_hops to low=3" in run(file, "paths", "max_hops", "low=3").out


def test_a_columns_name_is_not_spelled_as_a_flag(make_db):
    file = make_db([("a", "b", 1, {"max_hops": 1, "x\\y": -1})]).file
    for words in (["--on", "zzzzz", "--low", "1"], ["--where", "zzzzz > 1"]):
        assert " max_hops," in run(file, "path", "a", "b", *words).err
    assert "--on 'x\\y'" in run(file, "path", "a", "b", "--weight", "x\\y").err
