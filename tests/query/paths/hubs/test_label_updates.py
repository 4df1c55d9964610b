"""Hub labels as edges come and get cheaper, against search."""

import math
import random

import pytest

from support.graphs import WORDS, grid_rows, random_model
from wgsdb.query.paths.hubs import insertion


def entry(db):
    return db.info()["indexes"][0]


def improve(db, rng, unit):
    """A commit or a load in which no cost rises."""
    nodes = list(db.nodes())
    ids = [node.id for node in nodes] + ["gone", rng.randrange(100, 110)]
    if rng.random() < 0.2:
        db.load([(*rng.choices(ids, k=2), rng.randint(0, 9) * unit)])
        return
    edge, node = rng.choice(list(db.edges())), rng.choice(nodes)
    with db.write() as tx:
        for _ in range(rng.randint(0, 3)):
            tx.add_edge(*rng.choices(ids, k=2), rng.randint(0, 9) * unit)
        tx.update_edge(edge.id, weight=edge.weight // 2)
        tx.update_node(node.id, cost=node.cost // 2)


@pytest.mark.parametrize("seed", range(24))
def test_labels_follow_insertions_and_lowered_weights(make_db, seed):
    rng, db = random.Random(seed), random_model(seed, nodes=14, edges=14).load(make_db)
    with db.write() as tx:
        tx.add_node("gone")
        tx.remove_node("gone")
    filters = rng.choice([{}, {}, {"directed": False}, {"reverse": True}])
    limit = [None, None, 4][seed % 3]
    db.create_index("hubs", max_distance=limit, directed=filters.get("directed", True))
    if seed % 4 == 0:  # As format 1 left it.
        with db._write() as writer:
            writer.drop(writer.catalog.indexes[0].prefix + "/order")
    for _ in range(10):
        improve(db, rng, unit=0.1 if seed % 5 == 0 else 1)
        ids = [node.id for node in db.nodes()]
        for source in ids:
            expected = db.distances(source, **filters)
            row = db.distance_many([source] * len(ids), ids, method="hubs", **filters)
            assert row.tolist() == pytest.approx([expected.get(id, math.inf) for id in ids])
            target = rng.choice(list(expected))
            path = db.path(source, target, method="hubs", **filters)
            assert (path.nodes[0], path.nodes[-1]) == (source, target)
            assert sum(edge.weight for edge in path.edges) == pytest.approx(expected[target])
            for edge, a, b in zip(path.edges, path.nodes[:-1], path.nodes[1:], strict=True):
                assert {edge.source, edge.target} == {a, b}


@pytest.mark.parametrize("objective", ["node", "combined"])
@pytest.mark.parametrize("seed", range(3))
def test_labels_of_node_costs_follow_too(make_db, seed, objective):
    rng, db = random.Random(seed), random_model(seed, nodes=16, edges=18).load(make_db)
    db.create_index("hubs", objective=objective)
    for _ in range(10):
        improve(db, rng, unit=1)
        db.check()
    assert not entry(db)["stale"]
    asked = {"keywords": rng.sample(WORDS, 2), "k": 5, "objective": objective}
    costs = [answer.cost for answer in db.search(**asked)]
    db.drop_index("hubs")
    assert costs == [answer.cost for answer in db.search(**asked)]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda tx: tx.remove_edge(0), "an edge was removed"),
        (lambda tx: tx.update_edge(1, weight=99), "the cost of edge 1 rose"),
        (lambda tx: tx.add_edge("x", "x", -1), "has a negative cost"),
        (lambda tx: tx.add_edge("x", "y", 1e300), "too large"),
        (lambda tx: tx.add_edge(0, 99, 0), "bytes of labels"),
    ],
)
def test_labels_that_cannot_follow_say_why(make_db, monkeypatch, change, reason):
    monkeypatch.setattr(insertion, "MOST_BYTES", 4000)
    db = make_db(grid_rows(10))
    db.create_index("hubs")
    with db.write() as tx:
        change(tx)
    assert entry(db)["stale"]
    assert reason in entry(db)["reason"]
