import math
import random

import pytest

import wgsdb
from support import oracles
from support.graphs import grid_rows, random_model
from support.shell import ask


@pytest.mark.parametrize("seed", range(36))
def test_labels_equal_brute_force(make_db, seed):
    model = random_model(seed, nodes=18, edges=36)
    db, ids = model.load(make_db), list(model.nodes)
    limit = [None, None, 3][seed % 3]
    filters = random.Random(seed).choice([{}, {}, {"weight": "toll"}, {"directed": False}])
    on, directed = filters.get("weight", "weight"), filters.get("directed", True)
    db.create_index("hubs", on, max_distance=limit, directed=directed)
    for source in ids:
        expected = oracles.distances(model, source, **filters)
        row = [expected.get(target, math.inf) for target in ids]
        with db.measure() as io:
            assert db.distance_many([source] * len(ids), ids, **filters).tolist() == row
        assert io.methods == ["hubs"] + ["bidirectional"] * (max(row) > (limit or math.inf))
        for target, cost in zip(ids, row, strict=True):
            assert db.distance(source, target, method="hubs", **filters) == cost
            path = db.path(source, target, method="hubs", **filters)
            assert (path.cost if path else math.inf) == cost
            if path:
                oracles.assert_path(model, path, source, target, **filters)


@pytest.mark.parametrize("directed", [False, True])
def test_labels_longer_than_a_page_and_sampled_orders(make_db, directed):
    rng = random.Random(0)
    db = make_db(
        [(rng.randrange(700), rng.randrange(700), 50.5 + rng.randint(0, 9)) for _ in range(9000)],
        directed=directed,
    )
    assert db.create_index("hubs")["bytes"] > 700 * 2000
    for source in range(0, 700, 100):
        expected = db.distances(source)
        found = db.distance_many([source] * len(expected), list(expected), method="hubs")
        assert found.tolist() == list(expected.values())
        for target in list(expected)[::10]:
            edges = db.path(source, target, method="hubs").edges
            assert sum(edge.weight for edge in edges) == expected[target]


def test_a_grid_gets_short_labels_and_reads_no_edge(make_db):
    db = make_db(grid_rows(40))
    assert db.create_index("hubs")["bytes"] < 1600 * 16 * 50
    with db.measure() as io:
        cost = db.distance(0, 1599)
    assert cost == db.distances(0)[1599]
    assert (io.edges, io.by_structure["hubs"]) == (0, 4)


def test_labels_serve_only_the_queries_that_they_fit(make_db):
    db = make_db([("a", "b", 5, {"toll": 1}), ("b", "c", 1, {"toll": 1})], directed=True)
    with pytest.raises(wgsdb.QueryError, match=r"create_index\('hubs'"):
        db.distance("a", "c", method="hubs")
    db.create_index("hubs")
    db.create_index("hubs", objective="node")
    assert len(db.info()["indexes"]) == 2
    for filters in ({"high": 2}, {"weight": "toll"}, {"directed": False}, {"kinds": "x"}):
        with db.measure() as io:
            db.distance("a", "c", **filters)
        assert "hubs" not in io.methods
        with pytest.raises(wgsdb.QueryError, match="hubs index"):
            db.distance("a", "c", method="hubs", **filters)
    db.load([("a", "c", 2)])
    assert db.distance("a", "c", method="hubs") == 2
    with db.write() as tx:
        tx.remove_edge(2)
    assert db.distance("a", "c") == 6
    with pytest.raises(wgsdb.QueryError, match="stale"):
        db.distance("a", "c", method="hubs")


def test_a_build_that_is_refused_changes_nothing(make_db):
    db = make_db(grid_rows(30))
    with pytest.raises(wgsdb.StorageError, match="max_bytes"):
        db.create_index("hubs", max_bytes=50_000)
    with pytest.raises(wgsdb.QueryError, match="max_distance"):
        db.create_index("hubs", max_distance=-1)
    with pytest.raises(wgsdb.QueryError, match="no option 'depth'"):
        db.create_index("hubs", depth=3)
    with pytest.raises(wgsdb.QueryError, match="negative"):
        make_db("a,b,-1").create_index("hubs")
    assert db.info()["indexes"] == []


def test_shell(make_db):
    file = make_db("a,b,2 b,c,3").file
    assert ask(file, "index", "hubs", "--max-distance", 9)["result"]["name"] == "hubs"
    reply = ask(file, "distance", "a", "c", "--io")
    assert (reply["result"], reply["io"]["methods"]) == (5, ["hubs"])
