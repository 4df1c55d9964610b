"""People see about six digits of a float, unless that would mislead. Programs get them all."""

import pytest

from support.shell import ask, run
from wgsdb.display import figure, rounding


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (1 / 3, "0.333333"),
        (0.1 + 0.2, "0.3"),
        (-1234.56789, "-1234.57"),
        (999999.7, "1000000"),
        (12345678.9, "12345679"),
        (1289241911.72836, "1289241911.72836"),
        (2.0**48, "281474976710656"),
        (1e30 / 3, "3.33333e+29"),
        (2**62 + 1, "4611686018427387905"),
    ],
)
def test_rounding_keeps_whole_parts_and_unix_times(value, shown):
    with rounding(6):
        assert figure(value) == shown
    assert figure(1 / 3) == "0.333333333333"


def test_a_path_is_rounded_and_lined_up(make_db):
    db = make_db([("a", "b", 100 / 3, {"kind": "walk"}), ("b", "c", 120.5, {"kind": "train"})])
    assert run(db.file, "path", "a", "c").out.splitlines() == [
        "cost 153.833, 2 edges",
        "                 a",
        " 33.3333 walk  ─ b",
        "120.5    train ─ c",
    ]
    cost = 100 / 3 + 120.5
    assert ask(db.file, "path", "a", "c")["result"]["cost"] == cost
    assert repr(cost) in run(db.file, "path", "a", "c", "--csv").out
    assert run(db.file, "distance", "a", "c").out == "153.833333333333\n"


def test_costs_that_differ_late_look_different(make_db):
    out = run(make_db("a,b,1.00000012 a,b,1.00000034").file, "paths", "a", "b").out
    assert "1. cost 1.0000001," in out
    assert "2. cost 1.0000003," in out


def test_rounding_error_asks_for_no_more_digits(make_db):
    db = make_db([("a", "b", 0.1), ("b", "c", 0.2), ("a", "d", 0.3), ("a", "e", 1 / 3)])
    assert run(db.file, "distances", "a").out.splitlines()[-1].split() == ["e", "0.333333"]


def test_a_table_keeps_places_and_a_lookup_keeps_everything(make_db):
    nodes = [("a", {"lon": -122.2476037, "share": 200 / 3}), ("b", {"lon": 8.5, "share": 0.25})]
    file = make_db("a,b,1", nodes).file
    assert run(file, "nodes").out.splitlines() == [
        "id  cost           lon    share",
        "a      1  -122.2476037  66.6667",
        "b      1     8.5         0.25",
    ]
    assert "66.6666666666667" in run(file, "node", "a").out


@pytest.mark.parametrize("name", ["long", "stop_lon", "Lng"])
def test_every_name_of_a_coordinate_keeps_its_digits(make_db, name):
    assert "-122.2476037" in run(make_db([], [("a", {name: -122.2476037})]).file, "nodes").out
