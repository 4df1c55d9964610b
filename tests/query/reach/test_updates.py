"""The span index as the graph changes, against brute force."""

import random
from datetime import date

import numpy as np
import pytest

import wgsdb
from support.graphs import grid_rows
from wgsdb.query.core import difference
from wgsdb.storage.edit.lists import ListEditor
from wgsdb.tools.stress import model


def entry(db):
    return db.info()["indexes"][0]


def component_labels(db, on, low, high):
    """Each usable node's component, by merging sets over the stored edges."""

    def within(value):
        if low is None:
            return True
        return value is not None and low <= value <= high

    on_nodes = on.startswith("node.")
    sets = {n.id: {n.id} for n in db.nodes() if not on_nodes or within(n.attrs.get("level"))}
    for edge in db.edges():
        value = edge.weight if on == "weight" else edge.attrs.get(on)
        if {edge.source, edge.target} <= sets.keys() and (on_nodes or within(value)):
            merged = sets[edge.source] | sets[edge.target]
            sets |= dict.fromkeys(merged, merged)
    return sets


def change(db, rng, removes, floats):
    def value():
        return rng.randint(-3, 12) / 2 if floats and rng.random() < 0.3 else rng.randint(-2, 6)

    edges, nodes = [edge.id for edge in db.edges()], [node.id for node in db.nodes()]
    if rng.random() < 0.15:
        rows = [(rng.randrange(30), rng.randrange(30), value()) for _ in range(3)]
        levels = [(rng.choice(nodes), {"level": value()})] if removes else None
        db.load(rows, levels, merge=rng.choice([None, "max"]) if removes else None)
        return
    with db.write() as tx:
        for _ in range(rng.randint(1, 4)):
            a, b, roll = rng.randrange(30), rng.randrange(30), rng.random() * removes
            if roll < 0.5 or not edges:
                edges.append(tx.add_edge(a, b, value(), toll=rng.choice([None, value(), value()])))
            elif roll < 0.65:
                tx.remove_edge(edges.pop(rng.randrange(len(edges))))
            elif roll < 0.8:
                tx.update_edge(rng.choice(edges), weight=value(), toll=rng.choice([None, value()]))
            elif roll < 0.95:
                tx.add_node(a, level=rng.choice([None, value(), value()]))
            else:
                tx.remove_node(rng.choice(nodes))
                return


@pytest.mark.parametrize("on", ["weight", "toll", "node.level"])
@pytest.mark.parametrize("seed", range(6))
def test_span_follows_every_change(make_db, seed, on):
    rng, removes = random.Random(seed), seed % 2
    rows = [(*rng.choices(range(20), k=2), rng.randint(0, 5), {"toll": i % 4}) for i in range(14)]
    db = make_db(rows, [(node, {"level": rng.randint(0, 4)}) for node in range(20)])
    db.create_index("span", on)
    for step in range(30):
        change(db, rng, removes, floats=seed >= 4 and step > 10)
        ids = [node.id for node in db.nodes()]
        sources, targets = [a for a in ids for _ in ids], ids * len(ids)
        ranges = [sorted(rng.randint(-5, 13) / 2 for _ in "ab") for _ in range(4)]
        for low, high in [(None, None), *ranges]:
            sets = component_labels(db, on, low, high)
            with db.measure() as io:
                found = db.reachable_many(
                    sources, targets, on=on, low=low, high=high, method="span"
                )
            assert found.tolist() == [b in sets.get(a, ()) for a in ids for b in ids]
            assert removes or io.methods == ["span"]
        for widest in (False, True):
            s, t = rng.choices(ids, k=2)
            expected = db.bottleneck(s, t, on=on, widest=widest, method="bfs")
            assert db.bottleneck(s, t, on=on, widest=widest) == expected


@pytest.mark.parametrize("order", ["random", "ascending", "descending"])
@pytest.mark.parametrize("built", [0, 2500])
def test_insertions_in_any_order_equal_a_fresh_index(make_db, order, built):
    rng = np.random.default_rng(built)
    ends = rng.integers(600, size=(5000, 2))
    ends[::7, 0] = 0
    weights = rng.integers(2000, size=5000)
    weights = {"ascending": np.sort(weights), "descending": -np.sort(weights)}.get(order, weights)
    rows = np.column_stack([ends, weights]).tolist()
    db, fresh = make_db(rows[:built] or None), make_db(rows)
    db.create_index("span")
    fresh.create_index("span")
    for start in range(built, len(rows), 500):
        with db.write() as tx:
            for row in rows[start : start + 500]:
                tx.add_edge(*row)
    sources, targets = rng.choice(ends.ravel(), (2, 20_000))
    low = rng.choice(weights, 20_000)
    ranges = {"low": low, "high": low + rng.integers(400, size=20_000)}
    with db.measure() as io:
        found = db.reachable_many(sources, targets, **ranges)
    assert io.methods == ["span"]
    assert 2000 < found.sum() < 18_000
    assert (found == fresh.reachable_many(sources, targets, **ranges)).all()


@pytest.mark.parametrize("fold", ["vacuum", "refresh_indexes"])
def test_only_what_a_removal_could_have_changed_is_searched(make_db, fold):
    db = make_db("a,b,1 b,c,5 a,c,7 x,y,5")
    db.create_index("span")
    with db.write() as tx:
        tx.remove_edge(1)

    def asked(*pair, **bounds):
        with db.measure() as io:
            return db.reachable(*pair, **bounds), io.methods

    assert (entry(db)["stale"], entry(db)["pending"]) == (False, 1)
    assert asked("a", "c", high=6) == (False, ["span", "bidirectional"])
    assert asked("a", "c", low=6) == asked("x", "y", high=6) == (True, ["span"])
    assert asked("a", "x") == (False, ["span"])
    getattr(db, fold)()
    assert entry(db)["pending"] == 0
    assert asked("a", "c", high=6) == (False, ["span"])
    assert db.refresh_indexes() == []


def test_a_query_keeps_the_index_of_its_snapshot(make_db):
    db = make_db("a,b,1 c,d,1")
    db.create_index("span")
    with db.write() as tx:
        tx.add_edge("b", "c", 1)
        assert not db.reachable("a", "d", method="span")
        tx.rollback()
    assert not db.reachable("a", "d", method="span")
    db.load([("b", "c", 1)])
    assert db.reachable("a", "d", method="span")


def test_an_index_of_an_empty_graph_follows_times(make_db):
    db = make_db()
    db.create_index("span")
    for day, ends in enumerate(["ab", "bc"], 1):
        with db.write() as tx:
            tx.add_edge(*ends, date(2020, 1, day))
    assert db.reachable("a", "c", low="2020-01-01", method="span")
    assert not db.reachable("a", "c", low="2020-01-02", method="span")


def test_an_index_that_cannot_follow_says_why(make_db, monkeypatch):
    def reason(name, change, **options):
        db = make_db(grid_rows(3))
        size = db.create_index(name, **options)["bytes"]
        if options:
            db.create_index(name, max_bytes=size)
        change(db)
        assert entry(db)["stale"]
        with pytest.raises(wgsdb.QueryError, match=f"stale .*{entry(db)['reason']}"):
            db.reachable(0, 1, method=name)
        return entry(db)["reason"]

    def add(db):
        db.load([(0, 9, 1), (9, 10, 1)])

    assert reason("mst", add) == "an edge was added"
    assert (
        reason("span", lambda db: db.derive("weight", "degree", replace=True))
        == "weight was replaced"
    )
    assert "max_bytes" in reason("span", add, max_bytes=10**30)
    monkeypatch.setattr(difference, "LARGE_LOAD", 1)
    assert reason("span", add) == "a load added 2 edges"


def test_a_lone_node_stales_no_index(make_db):
    db = make_db(grid_rows(4), [(node, {"level": node % 3}) for node in range(17)])
    for name in ("span", "balanced", "edge", "mst"):
        db.create_index(name)
        db.create_index(name, "node.level")
    db.create_index("hubs")
    db.create_index("hubs", objective="node")
    db.create_index("blinks")
    with db.write() as tx:
        tx.add_node("new", level=1, cost=4)
        tx.remove_node(16)
    db.load(nodes=[f"loaded {i}" for i in range(3000)])
    assert not any(index["stale"] for index in db.info()["indexes"])
    for method in ("span", "balanced", "edge", "mst", "external-mst"):
        for on in ("weight", "node.level"):
            assert db.reachable(0, 15, on=on, method=method)
            assert db.reachable("new", "new", on=on, low=1, method=method)
            assert not db.reachable("loaded 2999", 0, on=on, method=method)
    assert db.path("new", 0, method="hubs") is None
    assert not db.connect(["new", 0], method="blinks")
    assert db.connect(["new"], method="blinks")[0].nodes == ["new"]


def test_one_index_that_cannot_be_rebuilt_leaves_no_other_stale(make_db):
    db = make_db("a,b,1 b,c,1")
    db.create_index("hubs")
    db.create_index("mst")
    db.load([("a", "c", -1)])
    with pytest.raises(wgsdb.QueryError, match=r"cannot rebuild the hubs index.*negative"):
        db.refresh_indexes()
    assert [index["name"] for index in db.info()["indexes"] if index["stale"]] == ["hubs"]


@pytest.mark.parametrize("name", wgsdb.methods("create_index"))
def test_one_limit_on_size(make_db, name):
    db = make_db(grid_rows(8))
    with pytest.raises(wgsdb.IndexTooLarge, match="max_bytes is 100"):
        db.create_index(name, max_bytes=100)
    for bad in (-1, "big", [1], -(10**400)):
        with pytest.raises(wgsdb.QueryError):
            db.create_index(name, max_bytes=bad)
    assert db.create_index(name, max_bytes=10**400)["bytes"] > 100


@pytest.mark.parametrize("lists", ["added", "removed"])
def test_check_notices_changes_that_were_lost(make_db, lists):
    db = make_db("a,b,1 c,d,1")
    db.create_index("span")
    with db.write() as tx:
        tx.add_edge("b", "c", 2)
        tx.remove_edge(0)
    with db._write() as writer:
        layout = {"added": "<qqQ", "removed": "<qQ"}[lists]
        editor = ListEditor(writer, f"{writer.catalog.indexes[0].prefix}/{lists}", layout)
        for number in range(4):
            editor.replace(number, b"")
    with db, pytest.raises(wgsdb.CorruptError, match="span index"):
        db.check()


def test_mixed_changes_and_queries_agree_with_networkx(tmp_path):
    assert sum(model.run_indexed(tmp_path, 400, seed=1).values()) == 400


def test_following_a_change_marks_the_file_as_format_2(make_db):
    db = make_db()
    with db._write() as writer:
        writer.catalog.format = 1
    db.load([("a", "b", 1)])
    db.create_index("span")
    with db.write() as tx:
        tx.update_edge(0, toll=3)
    assert db.info()["format"] == 1
    db.load([("b", "c", 1)])
    assert db.info()["format"] == 2
