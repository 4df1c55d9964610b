import json
import random
from datetime import date, datetime

import pytest

import wgsdb
from wgsdb.storage.bulk import increment


def batch(rng, directed):
    """Arguments of a load. Most suit the columns of the last, and some do not."""

    def attrs(**values):
        return {name: value for name, value in values.items() if rng.random() < 0.8}

    def odd(usual, *others):
        return rng.choice(others) if rng.random() < 0.03 else usual

    ids = [rng.choice([i, f"a long id {i}"]) for i in rng.sample(range(12), 6)]
    nodes = [
        (id, attrs(name=rng.choice(["red fox", "blue"]), kind=rng.choice("AB"), n=odd(3, "x", 0.5)))
        for id in ids[: rng.randint(0, 3)]
    ]
    edges = [
        (*rng.choices(ids, k=2), {"km": odd(rng.randint(0, 300), 0.5)} | attrs(on=date(2020, 1, 2)))
        for _ in range(rng.randint(1, 5))
    ]
    return {"edges": edges, "nodes": nodes or None, "weight": odd("km", None), "directed": directed}


def is_patched(db, load):
    """Whether a load left the stored ids where they were."""
    with db._read() as before:
        report = db.load(**load)
        with db._read() as after:
            arrays = before.catalog.arrays, after.catalog.arrays
    return report, arrays[0].get("ids/cells", "-")[0] == arrays[1]["ids/cells"][0]


@pytest.mark.parametrize("seed", range(8))
def test_a_small_load_gives_what_a_rewrite_gives(make_db, monkeypatch, seed):
    rng, patched, rewritten, count = random.Random(seed), make_db(), make_db(), 0
    for _ in range(10):
        load = batch(rng, directed=seed % 2 == 1)
        monkeypatch.setattr(increment, "ROWS_PER_CHANGE", 10**9)
        expected = rewritten.load(**load)
        monkeypatch.setattr(increment, "ROWS_PER_CHANGE", rng.choice([1, 1, 4]))
        report, was_patched = is_patched(patched, load)
        count += was_patched
        assert report == expected
        assert list(patched.nodes()) == list(rewritten.nodes())
        assert list(patched.edges()) == list(rewritten.edges())
        assert patched.info()["columns"] == rewritten.info()["columns"]
        doomed = rng.choice(list(patched.nodes())).id
        for db in (patched, rewritten):
            with db.write() as tx:
                tx.remove_node(doomed)
    assert count


def test_loading_only_text_leaves_an_index_fresh(make_db):
    db = make_db("a,b,4 b,c,4")
    db.create_index("mst")
    db.load(nodes=[("a", {"text": "words"})])
    assert not db.info()["indexes"][0]["stale"]
    db.load([("a", "c", 1)])
    assert db.info()["indexes"][0]["stale"]


def test_the_weight_can_be_set_under_its_own_name(make_db):
    db = make_db([("a", "b", {"km": 4})], weight="km")
    with db.write() as tx:
        tx.add_edge("b", "c", km=5)
        tx.update_edge(0, km=2)
        with pytest.raises(wgsdb.InputError, match="another name of the weight"):
            tx.add_edge("a", "c", 3, km=5)
    assert db.distance("a", "c") == db.distance("a", "c", weight="km") == 7


def test_text_follows_the_columns_that_it_was_joined_from(make_db):
    db = make_db("a,b,4", [(id, {"name": "Old", "city": "Oslo"}) for id in "ab"])
    with db.write() as tx:
        tx.update_node("b", text="Its own")
        for id in "ab":
            tx.update_node(id, name="New")
        tx.add_node("c", city="Bergen")
    assert [db.node(id).text for id in "abc"] == ["New Oslo", "Its own", "Bergen"]


@pytest.mark.parametrize("rows_per_change", [1, 10**9])
def test_a_later_load_keeps_what_the_first_one_meant(make_db, monkeypatch, rows_per_change):
    monkeypatch.setattr(increment, "ROWS_PER_CHANGE", rows_per_change)
    edges = [("a", "b", {"km": 4, "stops": 0, "nanoseconds": 2**60 + 1})] * 9
    db = make_db(edges, [(id, {"name": "Old", "city": "Oslo"}) for id in "ab"], weight="km")
    with db.write() as tx:
        tx.update_node("b", text="Its own")
    db.load(nodes=[(id, {"city": "Bergen"}) for id in "abc"])
    db.load(nodes=[("a", {"land": "Norway"})])
    assert [db.node(id).text for id in "abc"] == ["Old Bergen Norway", "Its own", "Bergen"]
    db.load([("b", "c", {"km": 5, "stops": 2})])
    assert db.distance("a", "c") == 9
    with pytest.raises(wgsdb.InputError, match="nanoseconds holds integers that floats would"):
        db.load([("b", "c", {"km": 5, "nanoseconds": 0.5})])
    assert db.edge(0).attrs["nanoseconds"] == 2**60 + 1


def test_a_time_that_could_not_be_read_back_is_refused(make_db):
    db, never = make_db([("a", "b", 1, {"until": date(2020, 1, 2)})]), "9999-12-31T23:00-05:00"
    with db.write() as tx, pytest.raises(wgsdb.InputError, match="years 1 to 9999"):
        tx.update_edge(0, until=never)
    with pytest.raises(wgsdb.InputError, match="9999"):
        make_db([("a", "b", 1, {"until": datetime.fromisoformat(never)})])
    assert "2020-01-02T00:00:00+00:00" in json.dumps(db.path("a", "b").to_dict())
