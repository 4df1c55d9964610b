import os
import random
import subprocess
import sys

import networkx as nx
import pytest

import wgsdb
from support.graphs import random_model
from support.shell import ask, run
from support.trees import assert_trees

HUB = "a,b,7 b,c,7 a,c,7 a,h,4 b,h,4 c,h,4"


def costs(result):
    return [tree.cost for tree in result]


def test_the_lightest_parallel_edge_is_used(make_db):
    (tree,) = make_db("a,m,9 a,m,2 m,a,6 m,b,3 m,c,4 b,c,8").connect(["a", "b", "c"])
    assert (tree.cost, sorted(edge.id for edge in tree.edges)) == (9, [1, 3, 4])
    assert (tree.lower_bound, tree.terminals) == (9, ["a", "b", "c"])


def test_other_components_do_not_matter_and_apart_is_not_unknown(make_db):
    db = make_db("a,b,2 b,c,3 x,y,1", [("lone", {})])
    assert costs(db.connect(["a", "c"])) == [5]
    apart = db.connect(["a", "x"])
    assert (list(apart), apart.exact) == ([], True)
    assert apart.reason == "no tree: a is apart from x"
    with pytest.raises(wgsdb.NotFound, match="nosuch"):
        db.connect(["a", "nosuch"])


def test_tied_paths_leave_no_cycle(make_db):
    db = make_db("a,p,1 p,u,1 u,q,2 p,v,2 v,q,1 q,b,6 q,c,7")
    assert [(t.cost, len(t.edges)) for t in db.connect(["a", "b", "c"], k=5)] == [(17, 5)] * 2


def test_the_order_of_ties_does_not_depend_on_hashing(make_db):
    file = make_db("a,p,1 p,u,1 u,q,2 p,v,2 v,q,1 q,b,6 q,c,7 q,d,7").file
    query = "connect({'a', 'b', frozenset('cd')}, k=5)"
    code = f"import wgsdb; print([t.to_dict() for t in wgsdb.open({file!r}).{query}])"
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    )
    assert first == second
    assert first.count(b"'cost': 17") == 4


def test_all_trees_come_in_order_and_are_proven(make_db):
    result = make_db(HUB).connect(["a", "b", "c"], k=None)
    assert costs(result) == [12, 14, 14, 14, 15, 15, 15, 15, 15, 15]
    assert result.exact


def test_zero_is_a_weight(make_db):
    (tree,) = make_db("a,b,0 b,c,0 a,c,5 c,d,2").connect(["a", "c", "d"])
    assert (tree.cost, len(tree.edges)) == (2, 3)


def test_one_node_that_serves_every_terminal_is_a_tree(make_db):
    db = make_db(HUB)
    for terminals in (["a"], ["a", "a"], ["a", {"a", "b"}]):
        (tree,) = db.connect(terminals, k=3)
        assert (tree.cost, tree.nodes, tree.edges, tree.lower_bound) == (0, ["a"], [], 0)


def test_balance_counts_each_node_once(make_db):
    db = make_db(HUB, [("h", {"cost": 9})])
    assert costs(db.connect(["a", "b", "c"], balance=0.5)) == [0.5 * 14 + 0.5 * 3]
    assert costs(db.connect(["a", "b", "c"], balance=0.125)) == [0.875 * 12 + 0.125 * 12]
    assert costs(db.connect(["h"], balance=1)) == [9]


def test_a_terminal_that_the_filter_leaves_out_is_named(make_db):
    db = make_db(HUB, [("h", {"cost": 9})])
    assert db.connect(["a", "h"], on="node.cost", high=5).reason.endswith("leaves out h")
    assert costs(db.connect(["a", ["h", "b"]], on="node.cost", high=5)) == [7]


def test_removed_nodes_and_edges_are_not_used(make_db):
    db = make_db(HUB)
    with db.write() as tx:
        tx.remove_node("h")
        tx.remove_edge(0)
    assert costs(db.connect(["a", "b", "c"], k=None)) == [14]


def test_a_negative_weight_within_reach_is_refused(make_db):
    db = make_db("a,b,1 b,c,5 c,d,-9")
    with pytest.raises(wgsdb.QueryError, match="negative"):
        db.connect(["a", "b"])
    assert costs(db.connect(["a", "c"], low=0)) == [6]


@pytest.mark.parametrize(
    ("terminals", "keywords", "message"),
    [
        ([], {}, "no terminals"),
        (None, {}, "no terminals"),
        ("ab", {}, "must be a list"),
        (["a", []], {}, "terminal 2 is a group with no node"),
        (["a", "b"], {"k": 0}, "k must be"),
        (["a", "b"], {"balance": 2}, "balance must be"),
        (["a", "b"], {"max_memory": "1G"}, "max_memory must be"),
        (["a", "b"], {"epsilon": 0.1}, "option of method 'star'"),
        (["a", "b"], {"method": "best"}, "unknown method"),
    ],
)
def test_bad_arguments_are_named(make_db, terminals, keywords, message):
    with pytest.raises(wgsdb.QueryError, match=message):
        make_db(HUB).connect(terminals, **keywords)


def test_shell(make_db):
    file = make_db([("a", "b", 2), ("b", "c", 3), ("c", "Oak, Upper", 1), ("x", "y", 1)]).file
    (tree,) = ask(file, "connect", "a,b", "Oak, Upper")["result"]
    assert (tree["cost"], tree["lower_bound"], tree["terminals"]) == (4, 4, ["b", "Oak, Upper"])
    apart = run(file, "connect", "a", "x")
    assert apart.status == 0
    assert "apart" in apart.out
    assert run(file, "connect").status == 1


@pytest.mark.parametrize("method", ["star", "star-paper", "dnh", "banks1", "banks2"])
def test_a_heuristic_pays_for_a_bound_only_if_asked(make_db, method):
    db = make_db(HUB)
    with db.measure() as plain:
        assert db.connect(["a", "b", "c"], method=method)[0].lower_bound == 0
    with db.measure() as bounded:
        assert 0 < db.connect(["a", "b", "c"], method=method, bound=True)[0].lower_bound <= 12
    assert plain.edges < bounded.edges


def test_all_that_is_missing_is_named_or_skipped(make_db):
    db = make_db(f"{HUB} x,y,1 p,q,1", [("h", {"cost": 9})])
    with pytest.raises(wgsdb.NotFound, match="'no', 'such'"):
        db.connect(["a", "no", ["b", "such"]])
    assert db.connect(["x", "a", "p", "b"]).reason == "no tree: a, b are apart from x, p"
    for k in (1, None):
        result = db.connect(["x", "no", "a", ["b", "such"], ["p", "q"], "c"], k, missing="skip")
        assert result.skipped == ["no", "such", "x", "p", "q"]
        assert (result[0].cost, result[0].terminals) == (12, ["a", "b", "c"])
    result = db.connect(["a", "h", "b"], on="node.cost", high=5, missing="skip")
    assert (costs(result), result.skipped) == ([7], ["h"])
    nothing = db.connect(["no"], missing="skip")
    assert (list(nothing), nothing.skipped, bool(nothing.reason)) == ([], ["no"], True)
    assert "such" in run(db.file, "connect", "no", "a", "such").err
    reply = ask(db.file, "connect", "a", "no", "b,such", "x", "--missing", "skip")
    assert reply["result"][0]["terminals"] == ["a", "b"]


@pytest.mark.parametrize("seed", range(20))
def test_skipping_keeps_the_component_that_holds_the_most(make_db, seed):
    model, rng = random_model(seed, nodes=14, edges=9), random.Random(seed)
    db, graph = model.load(make_db), nx.Graph(edge[1:3] for edge in model.edges)
    graph.add_nodes_from(model.nodes)
    for method in ("auto", "star", "dpbf"):
        terminals = rng.sample(list(model.nodes), 6)
        parts = (nx.node_connected_component(graph, id) for id in terminals)
        part = max(parts, key=lambda part: len(part.intersection(terminals)))
        result = db.connect(terminals, method=method, missing="skip")
        assert result.skipped == [id for id in terminals if id not in part]
        assert_trees(model, result, [id for id in terminals if id in part], 1)
