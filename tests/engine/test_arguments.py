"""Arguments that are nearly of the right type."""

from functools import partial

import numpy as np
import pytest

import wgsdb


@pytest.mark.parametrize("keyword", ["k", "timeout", "max_hops", "avoid_edges"])
def test_an_array_is_no_single_number(make_db, keyword):
    with pytest.raises(wgsdb.QueryError, match=keyword):
        make_db("a,b,1").paths("a", "b", **{keyword: np.array([[1, 2]])})


@pytest.mark.parametrize("id", [False, np.array([0]), 0.0])
def test_only_an_integer_names_an_edge(make_db, id):
    with pytest.raises(wgsdb.NotFound, match="is an integer"):
        make_db("a,b,1").edge(id)


def test_none_asks_for_no_edge_ids(make_db):
    assert "id" not in make_db("a,b,1").to_arrow(edge_ids=None).column_names


@pytest.mark.parametrize(
    ("query", "keyword"),
    [
        *[("reachable", keyword) for keyword in ("on", "directed", "weight")],
        *[("bottleneck", keyword) for keyword in ("on", "directed", "widest")],
        *[("path", keyword) for keyword in ("on", "directed", "method")],
        ("skyline_paths", "cycles"),
    ],
)
def test_an_array_is_no_name_or_switch(make_db, query, keyword):
    with pytest.raises(wgsdb.Error, match=f"{keyword}|no column array"):
        getattr(make_db("a,b,1"), query)("a", "b", **{keyword: np.array([1, 2])})


def test_kinds_may_be_an_array(make_db):
    db = make_db([("a", "b", 1, {"kind": "road"}), ("b", "c", 1, {"kind": "rail"})])
    assert db.reachable("a", "c", kinds=np.array(["road", "rail"]))
    assert not db.reachable("a", "c", kinds=np.array(["road", "road"]))


def test_text_as_a_switch_is_pointed_out(make_db, tmp_path):
    db = make_db("a,b,1")
    for keyword, call in {
        "widest": partial(db.bottleneck, "a", "b"),
        "edge_ids": db.to_arrow,
        "multigraph": db.to_networkx,
        "verbatim": partial(db.export, tmp_path / "graph.csv"),
    }.items():
        with pytest.warns(wgsdb.QueryWarning, match=f"{keyword} should be True or False"):
            call(**{keyword: "no"})
        call(**{keyword: 2})
