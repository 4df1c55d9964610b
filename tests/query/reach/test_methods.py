"""Every method against brute force."""

import math
import random

import numpy as np
import pytest

from support.graphs import grid_rows, random_filters, random_model
from wgsdb.query.reach import sorted_edges as edges

INDEXES = ["span", "balanced", "edge", "mst"]
SEARCHES = ["bfs", "dfs", "bidirectional"]
METHODS = ["auto", *INDEXES, "external-mst", *SEARCHES]
COLUMNS = ["weight", "toll", "node.cost", "node.level"]


def hops(model, source, **filters):
    """The fewest edges to each node that `source` reaches."""
    found = {source: 0} if model.admits(source, **filters) else {}
    arcs = model.arcs(**filters)
    for depth in range(len(model.nodes)):
        found |= {b: depth + 1 for a, b, *_ in arcs if found.get(a) == depth and b not in found}
    return found


def indexed_model(make_db, seed, names=INDEXES, **options):
    model = random_model(seed, nodes=12, edges=24)
    for node in list(model.nodes)[1::5]:
        del model.nodes[node]["level"]
    db = model.load(make_db)
    for name in names:
        for on in COLUMNS:
            db.create_index(name, on, **options)
    return model, db


@pytest.mark.parametrize("seed", range(12))
def test_every_method_equals_brute_force(make_db, seed):
    (model, db), rng = indexed_model(make_db, seed), random.Random(seed)
    ids = list(model.nodes)
    for source in ids * 3:
        filters = {"on": rng.choice(COLUMNS)} | random_filters(rng)
        filters |= rng.choice([{}, {"directed": False}])
        reached = hops(model, source, **filters)
        row = [target in reached for target in ids]
        for method in ["auto", *SEARCHES] if "kinds" in filters else METHODS:
            assert [db.reachable(source, t, method=method, **filters) for t in ids] == row
            many = db.reachable_many([source] * len(ids), ids, method=method, **filters)
            assert many.tolist() == row
        arcs = {(a, b, id) for a, b, _, id in model.arcs(**filters)}
        for target in ids:
            assert (db.path(source, target, **filters) is not None) == (target in reached)
            path = db.witness(source, target, **filters)
            assert (path and path.cost) == reached.get(target)
            if path:
                assert (path.nodes[0], path.nodes[-1]) == (source, target)
                steps = zip(path.nodes[:-1], path.nodes[1:], path.edges, strict=True)
                assert {(a, b, edge.id) for a, b, edge in steps} <= arcs


@pytest.mark.parametrize("seed", range(6))
def test_bottlenecks_equal_brute_force(make_db, seed):
    (model, db), rng = indexed_model(make_db, seed), random.Random(seed)
    for _ in range(40):
        s, t = rng.choices(list(model.nodes), k=2)
        filters = {"on": rng.choice(COLUMNS)} | random_filters(rng)
        filters |= rng.choice([{}, {"directed": False}])
        on, widest = filters["on"], rng.random() < 0.5
        rows = model.nodes.values() if "node." in on else [edge.attrs for edge in model.edges]
        values = {row.get(on.removeprefix("node.")) for row in rows} - {None}
        enough = [
            value
            for value in values
            if filters.get("low", value) <= value <= filters.get("high", value)
            and t in hops(model, s, **filters | {"low" if widest else "high": value})
        ]
        expected = (max if widest else min)(enough, default=None)
        if s == t and "node." not in on:
            expected = math.inf if widest else -math.inf
        for method in ["auto", "bfs"] if "kinds" in filters else METHODS:
            assert db.bottleneck(s, t, widest=widest, method=method, **filters) == expected


@pytest.mark.parametrize("seed", range(20))
def test_components_equal_brute_force(make_db, seed):
    model, rng = random_model(seed, nodes=12, edges=22), random.Random(seed)
    db = model.load(make_db)
    for strong in ({}, {"directed": True}, {"directed": False}):
        filters = random_filters(rng) | strong
        reached = {s: hops(model, s, **{"directed": False} | filters) for s in model.nodes}
        expected = {s: {t for t in reached[s] if s in reached[t]} for s in model.nodes}
        assert {s: db.component(s, **filters) for s in model.nodes} == expected
        found, distinct = db.components(**filters), {frozenset(c) for c in expected.values() if c}
        assert set(map(frozenset, found)) == distinct
        assert list(map(len, found)) == sorted(map(len, distinct), reverse=True)


@pytest.mark.parametrize("bounds", ["low", "high"])
@pytest.mark.parametrize("name", ["balanced", "edge", "mst"])
def test_an_index_for_one_bound_serves_that_bound_only(make_db, name, bounds):
    model, db = indexed_model(make_db, 3, [name], bounds=bounds)
    ids, other = list(model.nodes), "high" if bounds == "low" else "low"
    for on in COLUMNS:
        for value in (None, -3, 0, 1, 2.5, 4, 99):
            filters = {"on": on, bounds: value, "directed": False}
            for source in ids:
                reached = hops(model, source, **filters)
                many = db.reachable_many([source] * len(ids), ids, method=name, **filters)
                assert many.tolist() == [target in reached for target in ids]
        asked = {"on": on, "widest": bounds == "low", "directed": False}
        for target in ids:
            expected = db.bottleneck(ids[0], target, method="bfs", **asked)
            assert db.bottleneck(ids[0], target, method=name, **asked) == expected
    with db.measure() as io:
        db.reachable(ids[0], ids[1], **{other: 2})
    assert io.methods == ["bidirectional"]


def shapes(rng):
    nodes = 700
    pairs = rng.integers(nodes, size=(2500, 2)).tolist()
    hubs = [(int(rng.integers(3)), int(rng.integers(nodes))) for _ in range(2500)]
    return {
        "random": [(a, b, int(rng.integers(60))) for a, b in pairs],
        "hubs": [(a, b, float(rng.normal())) for a, b in hubs + pairs[:500]],
        "chain": [(i, i + 1, i // 10) for i in range(nodes)],
        "grid": grid_rows(26),
    }


@pytest.mark.parametrize("shape", ["random", "hubs", "chain", "grid"])
def test_indexes_of_many_pages_and_runs_agree_with_search(make_db, monkeypatch, shape):
    monkeypatch.setattr(edges, "RUN", 400)
    monkeypatch.setattr(edges, "BLOCK", 37)
    rng = np.random.default_rng(1)
    rows = shapes(rng)[shape]
    db, names = make_db(rows), ["span"] if shape == "hubs" else INDEXES
    sources, targets = (rng.choice([row[end] for row in rows], 3000) for end in (0, 1))
    bounds = rng.choice([row[2] for row in rows], (2, 3000)) + rng.choice([0, 0.5], (2, 3000))
    ranges = dict(zip(("low", "high"), np.sort(bounds, axis=0), strict=True))
    expected = db.reachable_many(sources, targets, **ranges)
    assert 100 < expected.sum() < 2900
    for name in names:
        db.create_index(name)
        assert (db.reachable_many(sources, targets, method=name, **ranges) == expected).all()
