import math
import random
from datetime import UTC, date, datetime

import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wgsdb
from support.graphs import grid_rows, random_model
from wgsdb.storage.bulk.builder import GraphBuilder
from wgsdb.storage.containers import scratch


def build(db, *batches):
    """Store a chain 0-1-2-... whose edges have the attributes of each batch."""
    with db._write() as writer:
        builder = GraphBuilder(writer)
        for batch in batches:
            first = writer.catalog.edge_rows
            nodes = range(first, first + len(next(iter(batch.values()))) + 1)
            arrays = {name: pa.array(values) for name, values in batch.items()}
            builder.add_edges(pa.array(nodes[:-1]), pa.array(nodes[1:]), arrays)
        builder.finish(False)
    return db


@pytest.mark.parametrize("budget", [0, 1 << 30])
@pytest.mark.parametrize("seed", range(4))
def test_records_come_back(make_db, monkeypatch, seed, budget):
    monkeypatch.setattr(scratch, "ARRAY_BUDGET", budget)
    monkeypatch.setattr(scratch, "CHUNK_BUDGET", budget)
    model = random_model(seed, nodes=600, edges=2000)
    db = model.load(make_db)
    assert [
        (e.id, e.source, e.target, {"weight": e.weight, "kind": e.kind, **e.attrs})
        for e in db.edges()
    ] == model.edges
    assert {
        n.id: {"kind": n.kind, "text": n.text, "cost": n.cost, **n.attrs} for n in db.nodes()
    } == model.nodes
    node = model.edges[0].source
    assert [e.id for e in db.edges(node)] == [e.id for e in model.edges if node in e[1:3]]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.lists(st.text() | st.integers(-(2**63), 2**63 - 1).map(str), min_size=1, unique=True))
def test_any_text_is_its_own_id(make_db, texts):
    db = make_db()
    with db._write() as writer:
        builder = GraphBuilder(writer)
        builder.add_nodes(pa.array(texts), {})
        builder.finish(False)
    assert [str(node.id) for node in db.nodes()] == texts
    assert [db.node(text) for text in texts] == [db.node(node.id) for node in db.nodes()]


def test_only_plain_spellings_are_integers(make_db):
    texts = ["007", "7.0", "-0", "+7", "NA", "null", "a", "A", str(2**63), "x" * 600]
    db = make_db([(id, "7") for id in [*texts, str(-(2**63)), str(2**55)]])
    assert {node.id for node in db.nodes()} == {*texts, 7, -(2**63), 2**55}


@pytest.mark.parametrize(
    ("first", "second", "type"),
    [
        ([1, None, -127], [-128], "int"),
        ([2**63 - 1], [None, 2**31], "int"),
        ([1, None], [0.5], "float"),
        (["", "eight by"], [None, "é"], "text"),
        ([1, None, 2], ["x", "a longer one"], "any"),
        ([datetime(2020, 1, 2, 3, tzinfo=UTC)], [None], "time"),
    ],
)
def test_a_column_takes_its_type_from_all_batches_and_loads(make_db, first, second, type):
    at_once = build(make_db(), {"x": first}, {"x": second})
    in_turn = build(build(make_db(), {"x": first}), {"x": second})
    for db in (at_once, in_turn):
        assert db.info()["columns"]["x"] == type
        assert [edge.attrs.get("x") for edge in db.edges()] == first + second
        assert db.distance(0, len(first + second)) == len(first + second)


@pytest.mark.parametrize("column", ["weight", "x"])
def test_bounds_are_exact_for_large_integers(make_db, column):
    db = build(make_db(), {column: [2**60, 2**60 + 1, None], "one": [1, 1, 1]})

    def reached(node, **bounds):
        return set(db.distances(node, on=column, weight="one", **bounds))

    assert reached(1, high=2**60) == {0, 1}
    assert reached(1, low=2**60 + 1) == {1, 2}
    assert reached(1, low=-math.inf) == {0, 1, 2}
    assert reached(1, low=2**70) == {1}
    assert reached(1) == {0, 1, 2, 3}


def test_time_bounds(make_db):
    db = build(make_db(), {"at": [datetime(2020, 1, day, tzinfo=UTC) for day in (1, 2, 3)]})
    for high in ("2020-01-02", date(2020, 1, 2), "2020-01-01T19:00-05:00", datetime(2020, 1, 2)):
        assert list(db.distances(0, on="at", high=high)) == [0, 1, 2]
    with pytest.raises(wgsdb.QueryError, match="ISO 8601"):
        db.distances(0, on="at", high=5)
    with pytest.raises(wgsdb.QueryError, match="cannot be added"):
        db.distances(0, weight="at")


@pytest.mark.parametrize(
    ("filters", "error", "words"),
    [
        ({"low": 2, "high": 1}, wgsdb.QueryError, "above"),
        ({"high": math.nan}, wgsdb.QueryError, "NaN"),
        ({"high": "far"}, wgsdb.QueryError, "must be a number"),
        ({"on": "wieght"}, wgsdb.NotFound, "did you mean 'weight'"),
        ({"weight": "node.cost"}, wgsdb.QueryError, "column of nodes"),
    ],
)
def test_bad_filters(make_db, filters, error, words):
    with pytest.raises(error, match=words):
        make_db("a,b,1").distance("a", "b", **filters)


def test_shuffled_edges_still_give_local_pages(make_db):
    rows = grid_rows(300)
    ordered = make_db(rows)
    random.Random(0).shuffle(rows)
    shuffled = make_db(rows)
    with ordered.measure() as few:
        cost = ordered.distance(45_150, 48_160)
    with shuffled.measure() as still_few:
        assert shuffled.distance(45_150, 48_160) == cost
    assert still_few.pages < 1.5 * few.pages
    assert dict(shuffled.distances(0)) == dict(ordered.distances(0))
