import gc
import math
from datetime import UTC, date, datetime

import numpy as np
import pytest

import wgsdb


def test_changes_appear_at_the_commit(make_db):
    db = make_db("a,b,4 b,c,4")
    with db.write() as tx:
        assert tx.add_edge("a", "c", 1, kind="road", toll=3) == 2
        tx.add_node("d", kind="town", text="Far away", cost=2.5)
        assert db.distance("a", "c") == 8
    assert db.distance("a", "c") == 1
    assert db.edge(2) == wgsdb.Edge(2, "a", "c", 1, "road", {"toll": 3})
    assert db.node("d") == wgsdb.Node("d", "town", "Far away", 2.5, {})
    assert db.node("a").cost == 1


def test_an_exception_undoes_everything(make_db):
    db = make_db("a,b,4")
    with pytest.raises(ZeroDivisionError), db.write() as tx:
        tx.remove_node("a")
        tx.add_edge("x", "y", 1 / 0)
    assert db.distance("a", "b") == 4
    with pytest.raises(wgsdb.StorageError, match="rolled back"):
        tx.add_node("z")


def test_explicit_ends_and_a_dropped_transaction(make_db):
    db = make_db()
    tx = db.write()
    tx.add_edge(1, 2)
    tx.commit()
    assert not tx.active
    tx = db.write()
    tx.add_edge(2, 3)
    tx.rollback()
    db.write().add_edge(3, 4)
    gc.collect()
    with db.write() as tx:
        assert tx.add_edge("2", 5) == 1
    assert [node.id for node in db.nodes()] == [1, 2, 5]


def test_closing_the_database_rolls_back_and_says_so(make_db):
    db = make_db("a,b,4")
    with pytest.raises(wgsdb.StorageError, match="closed"), db.write() as tx:
        tx.add_node("z")
        db.close()
    with wgsdb.open(db.file) as again, again.write():
        assert again.info()["nodes"] == 2


@pytest.mark.parametrize("directed", [False, True])
def test_a_removed_node_takes_its_edges_and_comes_back_bare(make_db, directed):
    db = make_db("a,b,1 b,a,2 b,b,3 b,c,4 a,c,9", directed=directed)
    with db.write() as tx:
        tx.update_node("b", kind="k", text="some text", cost=7, size=3)
        tx.add_edge("c", "b", 5)
        tx.remove_node("b")
    assert [edge.id for edge in db.edges()] == [4]
    assert (db.info()["nodes"], db.distance("a", "c")) == (2, 9)
    with db.write() as tx:
        assert tx.add_edge("a", "b") == 6
    assert db.node("b") == wgsdb.Node("b", None, "", 1, {})


def test_columns_widen_and_keep_their_values(make_db):
    db = make_db("a,b,1 b,c,1")
    for weight in (100, -128, 70000, 2**53, 0.5):
        with db.write() as tx:
            edge = tx.add_edge("x", "y", weight, other=weight)
        assert db.edge(edge).weight == db.edge(edge).attrs["other"] == weight
        assert (db.edge(0).attrs, db.distance("a", "c")) == ({}, 2)
    assert db.info()["columns"]["weight"] == "float"


def test_a_float_may_not_round_stored_integers(make_db):
    db = make_db([("a", "b", 2**53 + 1)])
    with db.write() as tx, pytest.raises(wgsdb.InputError, match="floats would round"):
        tx.add_edge("b", "c", 0.5)
    assert db.edge(0).weight == 2**53 + 1


def test_values_of_every_type_come_back(make_db):
    db, noon = make_db(), datetime(2020, 5, 17, 12, tzinfo=UTC)
    values = {"n": 3, "x": -math.inf, "s": "", "long": "é" * 5000, "at": noon, "tags": [1, "a"]}
    with db.write() as tx:
        tx.add_node(1, **values, flag=True)
        tx.add_node(2, n=np.int32(4), s=7, at="2020-05-17T12:00", x=math.nan)
        tx.add_node(3, at=date(2020, 5, 17), n=5)
        tx.update_node(3, n=None)
    assert db.node(1).attrs == values | {"flag": True}
    assert db.node(2).attrs == {"n": 4, "s": 7, "at": noon}
    assert db.node(3).attrs == {"at": noon.replace(hour=0)}


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        (lambda tx: tx.add_edge("p", "q", math.nan), wgsdb.InputError, "finite"),
        (lambda tx: tx.add_edge("p", "q", math.inf), wgsdb.InputError, "finite"),
        (lambda tx: tx.add_edge("p", "q", "far"), wgsdb.InputError, "must be a number"),
        (lambda tx: tx.add_edge("p", "q", 2**63), wgsdb.InputError, "too large"),
        (lambda tx: tx.add_edge("p", None), wgsdb.InputError, "an id is"),
        (lambda tx: tx.add_edge("p", "q", thing=object()), wgsdb.InputError, "cannot store"),
        (lambda tx: tx.add_node("p", map={(1, 2): 3}), wgsdb.InputError, "cannot store"),
        (lambda tx: tx.add_node("p", text=5), wgsdb.InputError, "text must be"),
        (lambda tx: tx.add_node("p", note="\ud800"), wgsdb.InputError, "Unicode"),
        (lambda tx: tx.add_node("p", cost=date.today()), wgsdb.InputError, "must be a number"),
        (lambda tx: tx.update_edge(0, weight=2, toll="x"), wgsdb.InputError, "toll must be"),
        (lambda tx: tx.update_edge(0, source="b"), wgsdb.InputError, "cannot be changed"),
        (lambda tx: tx.update_edge(1, weight=2), wgsdb.NotFound, "no edge 1"),
        (lambda tx: tx.remove_edge(-1), wgsdb.NotFound, "no edge -1"),
        (lambda tx: tx.remove_edge("0"), wgsdb.NotFound, "integer"),
        (lambda tx: tx.update_node("p", cost=1), wgsdb.NotFound, "no node 'p'"),
        (lambda tx: tx.remove_node("p"), wgsdb.NotFound, "no node 'p'"),
    ],
)
def test_a_refused_call_changes_nothing(make_db, change, error, words):
    db = make_db([("a", "b", 4, {"toll": 1})])
    before = list(db.nodes()), list(db.edges()), db.info()["columns"]
    with db.write() as tx, pytest.raises(error, match=words):
        change(tx)
    assert (list(db.nodes()), list(db.edges()), db.info()["columns"]) == before


@pytest.mark.parametrize(
    ("limit", "value", "change"),
    [
        ("editor.MAX_EDGES", 1, lambda tx: tx.add_edge("a", "b")),
        ("editor.MAX_NODES", 2, lambda tx: tx.add_node("c")),
        ("editor.MAX_VALUE_BYTES", 10, lambda tx: tx.add_node("eleven long")),
        ("typecheck.MAX_VALUE_BYTES", 10, lambda tx: tx.add_node("a", note="eleven long")),
        ("attributes.MAX_COLUMNS", 3, lambda tx: tx.add_node("a", x=1, y=2)),
    ],
)
def test_a_limit_is_named_when_it_is_passed(make_db, monkeypatch, limit, value, change):
    monkeypatch.setattr(f"wgsdb.storage.edit.{limit}", value)
    with make_db("a,b,4").write() as tx, pytest.raises(wgsdb.InputError, match=rf" {value}\b"):
        change(tx)
