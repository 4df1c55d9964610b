import math
import random

import numpy as np
import pyarrow as pa
import pytest
from scipy.sparse.csgraph import dijkstra

import wgsdb
from support import oracles
from support.graphs import grid_rows, random_filters, random_model
from support.shell import ask
from wgsdb.tools.bench._harness import scipy_matrix


@pytest.mark.parametrize("seed", range(40))
def test_searches_equal_brute_force(make_db, seed):
    model, rng = random_model(seed, nodes=14, edges=32), random.Random(seed)
    db, ids = model.load(make_db), list(model.nodes)
    for source in ids:
        filters = random_filters(rng) | rng.choice([{}, {"weight": "toll"}, {"directed": False}])
        expected = oracles.distances(model, source, **filters)
        assert dict(db.distances(source, **filters)) == expected
        row = [expected.get(target, math.inf) for target in ids]
        for method in ("dijkstra", "bidirectional"):
            many = db.distance_many([source] * len(ids), ids, method=method, **filters)
            assert many.tolist() == row
            for target, cost in zip(ids, row, strict=True):
                assert db.distance(source, target, method=method, **filters) == cost
                path = db.path(source, target, method=method, **filters)
                assert (path.cost if path else math.inf) == cost
                if path:
                    oracles.assert_path(model, path, source, target, **filters)


def test_distances_is_a_mapping_that_outlives_the_database(make_db):
    db = make_db([(7, "a long name", 2), ("a long name", 2**62, 3), ("x", "y", 1)])
    found = db.distances("7")
    db.close()
    assert list(found.items()) == [(7, 0), ("a long name", 2), (2**62, 5)]
    assert found["7"] == 0
    assert type(found[2**62]) is int
    assert "x" not in found
    with pytest.raises(ValueError, match="read-only"):
        found.array[0] = 1


def test_integer_costs_are_exact_or_refused(make_db):
    db = make_db([("a", "b", 2**52), ("b", "c", 2**52 - 1), ("c", "d", 2**53 + 1)])
    assert db.distance("a", "c") == 2**53 - 1
    assert type(db.distance("a", "c")) is int
    for query in (lambda: db.path("a", "d"), lambda: db.distances("a")):
        with pytest.raises(wgsdb.QueryError, match="exact"):
            query()


def test_a_negative_weight_within_reach_is_refused(make_db):
    db = make_db("a,b,1 a,c,5 c,b,-9 x,y,1", directed=True)
    with pytest.raises(wgsdb.QueryError, match="edge 2 has the negative weight -9"):
        db.distance("a", "b")
    assert db.distance("a", "b", low=0) == 1
    assert db.distance("x", "y") == 1


def test_timeout_leaves_the_handle_usable(make_db):
    db = make_db(grid_rows(20))
    with pytest.raises(wgsdb.Timeout):
        db.path(0, 399, timeout=0)
    assert db.path(0, 399, timeout=60).cost == db.distances(0)[399]


def test_bad_arguments_are_named(make_db):
    db = make_db("a,b,1")
    with pytest.raises(wgsdb.NotFound, match="nosuch"):
        db.path("a", "nosuch")
    with pytest.raises(wgsdb.NotFound, match="no node 4"):
        db.distance_many(np.array([4]), ["a"])
    with pytest.raises(wgsdb.QueryError, match="1 sources but 2 targets"):
        db.distance_many(["a"], ["a", "b"])
    with pytest.raises(wgsdb.QueryError, match="a list or an array of ids"):
        db.distance_many(1, ["b"])
    with pytest.raises(wgsdb.NotFound, match="no column"):
        db.path("a", "b", on=["weight"], high=1)
    with pytest.raises(wgsdb.QueryError, match="unknown method 'fast'"):
        db.path("a", "b", method="fast")
    with pytest.raises(TypeError, match="did you mean 'high'"):
        db.path("a", "b", hihg=3)


def test_shell(make_db):
    file = make_db("a,b,2 b,c,3 x,y,1").file
    assert ask(file, "distance", "a", "c") == {"result": 5}
    assert ask(file, "path", "a", "c", "--high", 2) == {"result": None}
    reply = ask(file, "path", "a", "c", "--io")
    assert reply["result"]["nodes"] == ["a", "b", "c"]
    assert reply["io"]["methods"] == ["bidirectional"]


WIDE_WEIGHTS = {
    "ties and zeros": lambda rng, size: rng.integers(0, 4, size),
    "floats": lambda rng, size: rng.random(size),
    "many scales": lambda rng, size: 10 ** rng.uniform(-9, 3, size),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", WIDE_WEIGHTS)
def test_wide_searches_in_batches_equal_scipy(make_db, weights, directed):
    rng, nodes = np.random.default_rng(0), 70_000
    sources, targets = rng.integers(nodes, size=(2, 2 * nodes))
    costs = WIDE_WEIGHTS[weights](rng, 2 * nodes)
    table = pa.table({"source": sources, "target": targets, "weight": costs})
    db = make_db(table, pa.table({"id": np.arange(nodes)}), directed=directed)
    matrix = scipy_matrix(sources, targets, costs, directed)
    matrix.resize((nodes, nodes))
    start = int(np.bincount(sources).argmax())
    expected = dijkstra(matrix, indices=start)
    with db.measure() as strict:
        db.distances(start, method="dijkstra")
    with db.measure() as batched:
        found = db.distances(start)
    assert dict(found.items()) == {n: d for n, d in enumerate(expected.tolist()) if d < math.inf}
    assert strict.nodes == len(found) < batched.nodes
    assert batched.edges <= 1.3 * strict.edges
    for target in [*rng.integers(nodes, size=30).tolist(), int(expected.argmax())]:
        path = db.path(start, target)
        assert (path.cost if path else math.inf) == pytest.approx(expected[target], rel=1e-12)
        if path:
            assert (path.nodes[0], path.nodes[-1]) == (start, target)
            assert len(set(path.nodes)) == len(path.edges) + 1
            assert sum(edge.weight for edge in path.edges) == pytest.approx(path.cost, rel=1e-12)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", WIDE_WEIGHTS)
def test_wide_searches_under_a_condition_equal_scipy(make_db, weights, directed):
    rng, nodes = np.random.default_rng(1), 70_000
    sources, targets = rng.integers(nodes, size=(2, 3 * nodes))
    sources[:1000] = 0  # More arcs than a search holds back at once.
    costs, tolls = WIDE_WEIGHTS[weights](rng, 3 * nodes), rng.random(3 * nodes)
    table = pa.table({"source": sources, "target": targets, "weight": costs, "toll": tolls})
    db = make_db(table, pa.table({"id": np.arange(nodes)}), directed=directed)
    kept = tolls < 0.7
    matrix = scipy_matrix(sources[kept], targets[kept], costs[kept], directed)
    matrix.resize((nodes, nodes))
    each = dijkstra(matrix, indices=[0, 1, 2])
    found = db.distances([0, 1, 2], where="toll < 0.7")
    expected = {n: d for n, d in enumerate(each.min(axis=0).tolist()) if d < math.inf}
    assert dict(found.items()) == expected
    for node in list(expected)[::50]:
        assert each[found.origin(node), node] == pytest.approx(expected[node], rel=1e-12)
