"""Columns from expressions, and from values by id."""

from datetime import UTC, datetime

import pandas as pd
import pytest

import wgsdb


@pytest.fixture
def db(make_db):
    noon = datetime(2020, 1, 1, 12, tzinfo=UTC)
    edges = [("a", "b", 2, {"toll": 3, "at": noon}), ("b", "c", 5), ("x", "y", 9), ("a", "c", 8)]
    db = make_db(edges, [("a", {"city": "Oslo"}), ("b", {"city": "Bergen"})])
    with db.write() as tx:
        tx.remove_node("x")
    return db


def column(rows, name):
    return {row.id: row.attrs[name] for row in rows if name in row.attrs}


@pytest.mark.parametrize(
    ("expression", "type", "values"),
    [
        ("weight * @n + 1", "int", {0: 7, 1: 16, 3: 25}),
        ("toll / 2", "float", {0: 1.5}),
        ("weight > 4", "int", {0: 0, 1: 1, 3: 1}),
        ("at + 60", "time", {0: datetime(2020, 1, 1, 12, 1, tzinfo=UTC)}),
        ("source.city", "text", {0: "Oslo", 1: "Bergen", 3: "Oslo"}),
    ],
)
def test_an_expression_is_stored_in_its_own_type(db, expression, type, values):
    db.derive("made", expression, params={"n": 3})
    assert column(db.edges(), "made") == values and db.info()["columns"]["made"] == type


def test_the_weight_the_cost_and_the_text_can_be_derived(db):
    assert db.derive("weight", "10 - weight", replace=True) == {
        "column": "weight",
        "low": 2,
        "high": 8,
    }
    assert db.path("a", "b").nodes == ["a", "c", "b"] and db.distance("a", "b") == 7
    db.derive("node.cost", expression="degree", replace=True)
    assert {node.id: node.cost for node in db.nodes()} == {"a": 2, "b": 2, "c": 2, "y": 0}
    db.derive("node.text", "city", replace=True)
    assert [node.id for node in db.find("oslo")] == ["a"]


def test_values_by_id_keep_the_other_rows_unless_replaced(db):
    db.set_column("node.score", pd.Series({"a": 1, "b": 2}))
    db.set_column("node.score", {"b": None, "c": 0.5})
    assert column(db.nodes(), "score") == {"a": 1, "c": 0.5}
    db.set_column("node.score", pd.Series({"y": 3, "a": None}), replace=True)
    assert column(db.nodes(), "score") == {"y": 3}
    db.set_column("node.city", {"c": "Bodø"}, replace=True)
    assert column(db.nodes(), "city") == {"c": "Bodø"}
    db.set_column("weight", {3: 1})
    assert (db.distance("a", "c"), db.distance("a", "b")) == (1, 2)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda db: db.derive("toll", "1"), wgsdb.InputError, "replace"),
        (lambda db: db.derive("n", "tol + 1"), wgsdb.NotFound, "did you mean 'toll'"),
        (lambda db: db.derive("n", f"weight * {2**62}"), wgsdb.InputError, "64-bit"),
        (lambda db: db.derive("node.cost", "1 / degree", replace=True), wgsdb.InputError, "'y'"),
        (lambda db: db.derive("n", expression="1", on="toll"), wgsdb.InputError, "`on`"),
        (lambda db: db.set_column("node.n", {"z": 1}), wgsdb.NotFound, "no node 'z'"),
        (lambda db: db.set_column("n", {"a": 1}), wgsdb.NotFound, "start its name with node."),
        (lambda db: db.set_column("n", [1, 2]), wgsdb.InputError, "mapping"),
        (lambda db: db.set_column("n", pd.Series([1, 2], [0, 0])), wgsdb.InputError, "twice"),
    ],
)
def test_a_refused_column_changes_nothing(db, change, error, message):
    before = list(db.nodes()), list(db.edges())
    with pytest.raises(error, match=message):
        change(db)
    assert (list(db.nodes()), list(db.edges())) == before


def test_a_replaced_column_takes_any_type(db):
    db.create_index("span", on="toll")
    db.derive("toll", "'2020-01-01'", replace=True)
    assert set(column(db.edges(), "toll").values()) == {"2020-01-01"}
    assert db.info()["indexes"][0]["stale"]
    db.set_column("toll", {0: 1, 1: "soon"}, replace=True)
    assert column(db.edges(), "toll") == {0: 1, 1: "soon"}


def test_the_weights_second_name_follows_or_a_warning_says_not(make_db):
    db = make_db(pd.DataFrame({"source": [1], "target": [2], "km": [3]}), weight="km")
    for name, value in (("weight", 4), ("km", 5)):
        db.set_column(name, {0: value})
        assert db.distance(1, 2) == db.distance(1, 2, weight="km") == value
    assert db.path(1, 2).to_text().endswith("1 -- 2 (km: 5)")
    with pytest.warns(wgsdb.QueryWarning, match="only km changes"):
        db.derive("km", "km * 2", replace=True)
    assert (db.distance(1, 2), db.distance(1, 2, weight="km")) == (5, 10)
