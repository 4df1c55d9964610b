import pickle
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import wgsdb
from support.graphs import grid_rows, random_filters, random_model
from support.shell import ask, run


def solved(nodes, arcs, shares=None, damping=0.85):
    """PageRank as the solution of its linear system. An arc is (from, to, strength)."""
    row = {node: i for i, node in enumerate(nodes)}
    restart = np.array([1.0 if shares is None else shares.get(node, 0) for node in nodes])
    restart = restart / restart.sum()
    walk = np.zeros((len(nodes), len(nodes)))
    for a, b, strength in arcs:
        walk[row[a], row[b]] += strength
    walk = np.array([out / out.sum() if out.sum() else restart for out in walk])
    ranks = np.linalg.solve(np.eye(len(nodes)) - damping * walk.T, (1 - damping) * restart)
    return dict(zip(nodes, ranks, strict=True))


def total_error(found, true):
    assert set(found) <= set(true)
    return sum(abs(found.get(node, 0) - rank) for node, rank in true.items())


@pytest.mark.parametrize("seed", range(30))
def test_scores_are_within_the_stated_error_of_the_linear_system(make_db, seed):
    rng = random.Random(seed)
    model = random_model(seed, 12, 24, floats=[None, "inexact", "wide"][seed % 3])
    db = model.load(make_db)
    for _ in range(8):
        filters = random_filters(rng) | rng.choice([{}, {"directed": False}])
        strength, reverse = rng.choice([None, "weight", "toll"]), rng.random() < 0.3
        arcs = [
            (*((b, a) if reverse else (a, b)), cost if strength else 1)
            for a, b, cost, _ in model.arcs(weight=strength or "weight", **filters)
        ]
        nodes = [node for node in model.nodes if model.admits(node, **filters)]
        damping, tolerance = rng.choice([0, 0.5, 0.85, 0.95]), rng.choice([1e-2, 1e-4, 1e-12])
        seeds = {node: rng.randint(1, 4) for node in rng.sample(list(model.nodes), 3)}
        for shares in (None, seeds):
            found = db.pagerank(
                shares, None, damping, strength, tolerance, reverse=reverse, **filters
            )
            if not set(nodes) & set(shares or nodes):
                assert found == {}
                continue
            assert total_error(found, solved(nodes, arcs, shares, damping)) <= found.error + 1e-12
            assert found.error <= tolerance * (1 if shares is None else 2 * (2 * 24 + 12))
            assert sum(found.values()) == pytest.approx(1)
            assert list(found.values()) == sorted(found.values(), reverse=True)
            top = db.pagerank(shares, 3, damping, strength, tolerance, reverse=reverse, **filters)
            assert list(top.items()) == list(found.items())[:3]


def test_conditions_apply_and_seeds_are_exempt(make_db):
    db = make_db("a,b,1 b,c,2 c,a,3 c,d,4 d,e,5")

    def check(arcs, nodes="abcde", seeds=None, **keywords):
        both = [*arcs, *((b, a, s) for a, b, s in arcs)]
        true = solved(list(nodes), both, seeds and dict.fromkeys(seeds, 1))
        assert total_error(db.pagerank(seeds, tolerance=1e-12, **keywords), true) < 1e-9

    check([("a", "b", 1), ("b", "c", 1)], where="weight < @most", params={"most": 3})
    check([("a", "b", 1), ("d", "e", 1)], "abde", avoid=["c"])
    check([("b", "c", 1), ("c", "d", 1)], seeds=["c"], through="id in ['b', 'd']")
    check(
        [("a", "b", 2), ("c", "d", 17)],
        seeds=["a", "d"],
        strength="weight * weight + 1",
        avoid_edges=[1, 2, 4],
    )


def test_removed_nodes_have_no_rank_and_lone_ones_do(make_db):
    db = make_db([("a", "b"), ("b", "c")], ["lone"], directed=True)
    with db.write() as change:
        change.remove_node("c")
    assert db.pagerank() == pytest.approx(solved(["a", "b", "lone"], [("a", "b", 1)]), abs=1e-6)
    assert db.pagerank("lone") == pytest.approx({"lone": 1})
    assert make_db().pagerank() == {}


def test_seeds_come_in_many_forms(make_db):
    db = make_db("a,b b,c c,d")
    expected = db.pagerank(["a", "c"])
    for seeds in (
        {"a", "c"},
        ["a", "c", "a"],
        {"a": 1e308, "c": 1e308, "d": 0},
        pd.Series({"a": 2, "c": 2}),
    ):
        assert db.pagerank(seeds) == pytest.approx(expected, abs=1e-5)
    assert pickle.loads(pickle.dumps(expected)).error == expected.error > 0


@pytest.mark.parametrize("tolerance", [None, 1e-4])
def test_each_score_is_within_its_degree_of_tolerances_in_a_graph_with_hubs(make_db, tolerance):
    rng = random.Random(0)
    edges = [(node, int(node * rng.random() ** 4)) for node in range(1, 400) for _ in range(2)]
    arcs = [(*pair, 1) for a, b in edges for pair in ((a, b), (b, a))]
    true, degree = solved(range(400), arcs, {399: 1}), Counter(a for a, _, _ in arcs)
    found = make_db(edges).pagerank([399], tolerance=tolerance)
    assert max(degree.values()) > 100 and total_error(found, true) <= found.error
    for node, rank in true.items():
        assert abs(found.get(node, 0) - rank) <= (tolerance or 1e-5) * degree[node]


def test_seeds_read_only_their_surroundings(make_db):
    db = make_db(grid_rows(100))
    with db.measure() as io:
        ranks = db.pagerank([0], tolerance=1e-4)
    assert len(ranks) < 200 and io.edges < 1 / (1e-4 * 0.15) and io.methods == ["push"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"seeds": []}, "no seeds"),
        ({"seeds": {"a": 0}}, "no seeds"),
        ({"seeds": {"a": -1}}, "share of seed 'a'"),
        ({"seeds": {"a": float("nan")}}, "share of seed 'a'"),
        ({"seeds": {"a": float("inf")}}, "share of seed 'a'"),
        ({"seeds": ["nosuch"]}, "nosuch"),
        ({"damping": 1}, "damping"),
        ({"damping": -0.1}, "damping"),
        ({"tolerance": 0}, "tolerance"),
        ({"k": 0}, "k must be"),
        ({"strength": "weight"}, "edge 1 has weight -2"),
        ({"strength": "weight", "seeds": "a"}, "edge 1 has weight -2"),
        ({"strength": "wieght"}, "did you mean 'weight'"),
    ],
)
def test_bad_arguments_are_named(make_db, keywords, message):
    with pytest.raises((wgsdb.QueryError, wgsdb.NotFound), match=message):
        make_db("a,b,1 b,c,-2").pagerank(**keywords)


def test_a_weight_is_no_strength(make_db):
    db = make_db("a,b,1 b,c,9")
    with pytest.warns(wgsdb.QueryWarning, match="strength="):
        assert db.pagerank(weight="weight") == db.pagerank()


@pytest.mark.parametrize("seeds", [None, "a"])
def test_a_walk_that_hardly_returns_can_time_out(make_db, seeds):
    with pytest.raises(wgsdb.Timeout):
        make_db("a,b b,c").pagerank(seeds, damping=1 - 1e-15, timeout=0.01)


def test_the_command(make_db):
    db = make_db("a,b,1 b,c,9 c,d,1")
    rows = ask(db.file, "pagerank", "a", "d", "--shares", "3,1", "--strength", "weight", "-k", 2)
    expected = db.pagerank({"a": 3, "d": 1}, 2, strength="weight")
    assert [(row["id"], row["score"]) for row in rows["result"]] == list(expected.items())
    assert len(run(db.file, "pagerank").out.splitlines()) == 5
    assert "one number for each seed" in run(db.file, "pagerank", "a", "--shares", "1,2").err
