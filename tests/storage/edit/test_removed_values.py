"""What was removed or overwritten no longer counts: not in the bounds, and not in the file."""

import random
import sys

import pytest

import wgsdb
from support.graphs import grid_rows
from support.specimen import start_in_format

HUGE = sys.float_info.max


def bounds(db, column="edge.weight"):
    with db._read() as reader:
        info = reader.catalog.columns[column]
    return info.low, info.high


def arcs_read(db):
    with db.measure() as io:
        assert db.distance(0, 1) < 100
    return io.edges


@pytest.mark.parametrize("weight", [-1, -0.5, HUGE, 2**60])
@pytest.mark.parametrize(
    "undo",
    [
        lambda tx, edge: tx.remove_edge(edge),
        lambda tx, edge: tx.update_edge(edge, weight=50),
        lambda tx, edge: tx.update_edge(edge, weight=None),
        lambda tx, edge: tx.remove_node("odd"),
    ],
)
@pytest.mark.parametrize("at_once", [False, True])
def test_a_costly_weight_is_forgotten_with_its_edge(make_db, weight, undo, at_once):
    db = make_db(grid_rows(12))
    before = arcs_read(db)
    with db.write() as tx:
        edge = tx.add_edge(100, "odd", weight)
        if at_once:
            undo(tx, edge)
    if not at_once:
        with db.write() as tx:
            undo(tx, edge)
    assert arcs_read(db) == before
    with db.write() as tx:
        tx.add_edge(1, 2, 0.5)  # No integer is left that a float would round.


def test_a_costly_cost_is_forgotten_with_its_node(make_db):
    db = make_db("a,b,1", [("a", {"cost": -3}), ("b", {"cost": 1e300})])
    with db.write() as tx:
        tx.update_node("a", cost=2)
        tx.remove_node("b")
    assert bounds(db, "node.cost") == (1, 2)


@pytest.mark.parametrize("seed", range(6))
def test_costly_bounds_are_always_tight(make_db, seed):
    db, rng, model = make_db(), random.Random(seed), {}
    values = [None, -7, -2, -2, 0, 5, *([2**60, 2**61] if seed % 2 else [-0.5, 1e300, -1e308])]
    for _ in range(25):
        with db.write() as tx:
            for _ in range(rng.randint(1, 4)):
                edge, value = rng.choice([None, None, *model]), rng.choice(values)
                if edge is None:
                    model[tx.add_edge(1, 2, toll=value)] = value
                elif rng.random() < 0.5:
                    tx.update_edge(edge, toll=value)
                    model[edge] = value
                else:
                    tx.remove_edge(edge)
                    del model[edge]
        if "toll" in db.info()["columns"]:
            db.check()
            low, high = bounds(db, "edge.toll")
            assert (low or 0) >= 0 or low in model.values()
            assert (high or 0) <= 2**53 or high in model.values()


@pytest.mark.parametrize("weight", [-1.0, HUGE])
@pytest.mark.parametrize("cure", ["nothing", "vacuum", "load"])
def test_a_file_with_bounds_left_too_wide_recovers(make_db, weight, cure):
    db = start_in_format(make_db(), 1)
    db.load([(a, b, float(w)) for a, b, w, *_ in grid_rows(12)])
    before, tight = arcs_read(db), bounds(db)
    with db.write() as tx:
        tx.remove_edge(tx.add_edge(100, 101, weight))
    with db._write() as writer:  # As release 0.1.0 left it.
        info = writer.catalog.columns["edge.weight"]
        info.low, info.high = min(info.low, weight), max(info.high, weight)
    if cure == "vacuum":
        db.vacuum()
    elif cure == "load":
        db.load([(f"x{n}", "y", tight[0]) for n in range(9)])
    assert cure == "nothing" or bounds(db) == tight
    assert arcs_read(db) == before


def test_a_costly_weight_that_is_still_there_still_counts(make_db):
    for weight, words in [(-1, "negative"), (HUGE, "too large")]:
        db = make_db([("a", "b", 1), ("b", "c", weight), ("b", "c", weight)])
        with db.write() as tx:
            tx.remove_edge(1)
        db.vacuum()
        with pytest.raises(wgsdb.QueryError, match=words):
            db.distance("a", "b")


def heap_bytes(db, column):
    with db._read() as reader:
        return reader.catalog.size(reader.catalog.columns[column].array + "/heap")


def test_a_load_keeps_only_the_texts_that_are_in_use(make_db):
    db = make_db()
    for turn in range(4):
        db.load(nodes=[(n, {"note": f"turn {turn} of node {n:3}"}) for n in range(100 - turn)])
        assert heap_bytes(db, "node.note") == 100 * (4 + 18)
    assert [db.node(n).attrs["note"][:6] for n in (0, 97, 99)] == ["turn 3", "turn 2", "turn 0"]


def test_updates_do_not_grow_a_heap_without_bound(make_db):
    db = make_db(nodes=[], edges=[(n, n + 1, {"note": [n] * 9}) for n in range(20)])
    for turn in range(60):
        with db.write() as tx:
            for edge in range(turn % 2, 10, 2):
                tx.update_edge(edge, note=f"{turn:3} {edge}" * 200)
        assert heap_bytes(db, "edge.note") < 3 * 10 * 1100
    expected = [f"{58 + edge % 2:3} {edge}" * 200 for edge in range(10)]
    assert [e.attrs["note"] for e in db.edges()] == expected + [[n] * 9 for n in range(10, 20)]


@pytest.mark.parametrize("directed", [False, True])
def test_a_hub_goes_with_all_its_edges(make_db, directed):
    spokes = [(0, n, n % 7, {"note": f"spoke number {n}"}) for n in range(1, 1500)]
    db = make_db([*spokes, (5, 0, 1), (0, 0, 1), (5, 6, 1)], directed=directed)
    with db.write() as tx:
        tx.add_edge(9, 0, 3)
        tx.update_edge(4, weight=100)
        tx.remove_edge(7)
        tx.remove_node(0)
    assert [(edge.source, edge.target) for edge in db.edges()] == [(5, 6)]
