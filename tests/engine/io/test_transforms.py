import math
from collections import Counter

import pytest

import wgsdb
from support.graphs import random_model
from support.loading import column, triples
from support.shell import ask, run
from wgsdb.storage.graph import numpy_rows as blocks

CHANCES = "from,to,p\na,b,0.9\nb,c,0.9\na,c,0.5\nc,d,0\nc,e,1\n"


def test_the_cheapest_path_is_the_most_probable(read):
    db, _ = read("edges.csv", CHANCES, weight_transform="probability")
    path = db.path("a", "e")
    assert (path.nodes, math.exp(-path.cost)) == (list("abce"), pytest.approx(0.81))
    assert db.path("a", "d") is None
    assert column(db, "p") == [0.9, 0.9, 0.5, 0, 1]


def test_weights_and_costs_are_scaled_to_one_range(make_db):
    nodes = [("a", {"cost": 50}), ("b", {"cost": 200})]
    db = make_db("a,b,2 b,c,8", nodes, weight_transform="scale", cost_transform="scale")
    assert triples(db) == [("a", "b", 0.25), ("b", "c", 1)]
    assert [db.node(id).cost for id in "abc"] == [0.25, 1, 0.005]


@pytest.mark.parametrize("seed", range(6))
def test_derived_columns_follow_their_formulas(make_db, monkeypatch, seed):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 4)
    model = random_model(seed)
    db = model.load(make_db)
    with db.write() as tx:
        tx.remove_node(model.edges[3].source)
        tx.add_edge("new", "newer", 3, toll=10)
    db.derive("share", "scale", on="toll")
    db.derive("node.height", "scale", on="node.level")
    db.derive("node.cost", "degree", replace=True)
    db.derive("weight", "degree", replace=True)
    degrees = Counter(end for edge in db.edges() for end in (edge.source, edge.target))
    top = max(abs(node.attrs.get("level", 0)) for node in db.nodes())
    for node in db.nodes():
        assert node.cost == pytest.approx(math.log2(1 + degrees[node.id]))
        assert node.attrs.get("height", 0) == node.attrs.get("level", 0) / top
    for edge in db.edges():
        assert edge.weight == (db.node(edge.source).cost + db.node(edge.target).cost) / 2
        assert edge.attrs.get("share", -0.1) == edge.attrs.get("toll", -1) / 10
    assert db.distance("new", "newer") == 1


def test_only_indexes_on_the_changed_column_go_stale(make_db):
    db = make_db("a,b,2 b,c,8")
    db.create_index("hubs")
    db.derive("share", "scale")
    assert not db.info()["indexes"][0]["stale"]
    assert db.distance("a", "c", weight="share") == 1.25
    db.derive("weight", "scale", replace=True)
    assert db.info()["indexes"][0]["stale"]
    assert db.distance("a", "c") == 1.25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("x", "probability"), "edge 1, from 'b' to 'c', has the value 8, which is no probability"),
        (("weight", "scale"), "replace=True"),
        (("x", "log"), "choose from probability"),
        (("node.x", "scale", "weight"), "both"),
        (("kind", "scale"), "cannot hold numbers"),
        (("", "scale"), "cannot name"),
    ],
)
def test_refusals_change_nothing(make_db, arguments, message):
    db = make_db("a,b,1 b,c,8")
    with pytest.raises(wgsdb.InputError, match=message):
        db.derive(*arguments)
    assert list(db.info()["columns"]) == ["weight", "node.cost"]


def test_a_load_never_transforms_stored_edges_again(make_db):
    db = make_db("a,b,2", weight_transform="scale")
    with pytest.raises(wgsdb.InputError, match="derive"):
        db.load([("b", "c", 4)], weight_transform="scale")


def test_a_few_edges_among_many_stored_nodes_are_transformed(make_db):
    db = make_db()
    db.load(nodes=range(2000))
    db.load([(1, 2, 2), (2, 3, 4)], weight_transform="scale")
    assert db.distance(1, 3) == 1.5


def test_an_empty_database_has_an_empty_column(make_db):
    assert make_db().derive("x", "degree,scale") == {"column": "x", "low": None, "high": None}


def test_the_shell(tmp_path):
    file = tmp_path / "g.wgs"
    run(file, "load", "-", "--weight-transform", "degree", stdin=CHANCES)
    made = ask(file, "derive", "doubt", "scale,probability", "--on", "p")["result"]
    assert made == {"column": "doubt", "low": 0, "high": pytest.approx(math.log(2))}
    assert ask(file, "distance", "a", "b")["result"] == pytest.approx(math.log2(3))
