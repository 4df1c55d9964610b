"""An id is what the user saw, however a tool has saved it."""

import io
import uuid
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import wgsdb
from support.loading import notes, triples


def ends(db):
    return [edge[:2] for edge in triples(db)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,2.0\n2,3.0\n", [(1, 2), (2, 3)]),
        ("1.000000000000000000e+00,2.000000000000000000e+01\n", [(1, 20)]),
        ("99999,1e+05\n1e+05,100001\n", [(99999, 100000), (100000, 100001)]),
        ("1,9999999.0\n2,1.0E7\n", [(1, 9999999), (2, 10**7)]),
    ],
)
def test_whole_numbers_that_were_saved_as_floats(load, rows, expected):
    db, report = load("from,to\n" + rows)
    assert (ends(db), "were read as" in notes(report)) == (expected, True)


@pytest.mark.parametrize(
    "rows",
    [
        [("5114.10", "007"), ("5114.1", "2.0")],
        [("1.0", "2.0"), ("2.0", "2.5")],
        [("1.0", "2.0")] * 30 + [("2.0", "2.1")],
        [("1.0", "a"), ("1", "b")],
        [("1.000", "2.000")],
    ],
)
def test_ids_that_only_look_so_stay(load, small_blocks, rows):
    db, _ = load("from,to\n" + "".join(f"{a},{b}\n" for a, b in rows))
    assert [(str(a), str(b)) for a, b in ends(db)] == rows


def test_a_known_node_keeps_its_point(load):
    assert ends(load("from,to\n1.0,2.0\n", "id\n1.0\n1.5\n2.0\n")[0]) == [("1.0", "2.0")]
    assert load("from,to\n1,2\n", "id,name\n1.0,a\n2.0,b\n")[1].nodes == 2


def test_what_a_spreadsheet_has_spoilt(load):
    assert "rounds long numbers" in notes(load("from,to\n1.23457E+11,5\n")[1])
    with pytest.raises(wgsdb.InputError, match="line 3, column 'to': '#N/A' is a spreadsheet's"):
        load("from,to\na,b\nb,#N/A\n")


@pytest.mark.parametrize(
    ("code", "value", "id"),
    [("00000", 2134, "02134"), ("000", 12345, 12345), ('"N-"000', 7, "N-007"),
     ("000\\-00", 123, "001-23"), ("0.00", 5114.1, "5114.10"), ("#,##0", 1234, 1234)],
)  # fmt: skip
def test_a_workbook_id_is_what_its_format_shows(load, code, value, id):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["from", "to"], [value, "x"]):
        book.active.append(row)
    book.active["A2"].number_format = code
    book.save(file)
    assert ends(load(file.getvalue())[0]) == [(id, "x")]


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize(
    ("index", "edge"),
    [
        (pd.RangeIndex(1, 3, name="id"), (1, 2)),
        (pd.Index([10, 20]), (10, 20)),
        (pd.Index([10, 7]), (10, 7)),
        (pd.Index(["a", "b"]), ("a", "b")),
        (pd.Index(["a", "b"], name="code"), ("a", "b")),
        (pd.Index([3, 8]), ("Oslo", "Rome")),  # As a filter leaves it.
    ],
)
def test_ids_in_a_pandas_index(make_db, tmp_path, index, edge, saved):
    nodes = pd.DataFrame({"city": ["Oslo", "Rome"], "rank": [5, 6]}, index=index)
    nodes.to_parquet(tmp_path / "n.parquet")
    db = make_db()
    report = db.load(iter([edge]), tmp_path / "n.parquet" if saved else nodes)
    assert {node.id: node.attrs["rank"] for node in db.nodes()} == {edge[0]: 5, edge[1]: 6}
    assert "already" not in notes(report) and not report.missing_nodes


def test_ends_in_an_index_and_under_numbers(make_db, tmp_path):
    frame = pd.DataFrame({"x": ["a"], "y": ["b"], "km": [3], "note": ["n"]})
    frame.set_index(["x", "y"]).to_parquet(tmp_path / "e.parquet")
    assert triples(make_db(tmp_path / "e.parquet")) == [("a", "b", 3)]
    assert triples(make_db(pl.DataFrame([("a", "b", 3)], orient="row"))) == [("a", "b", 3)]
    numbered = pd.DataFrame([[3, "b", "a"]])
    assert triples(make_db(numbered, source=2, target=1, weight=0)) == [("a", "b", 3)]


def test_uuids_and_bytes(make_db):
    one, two = uuid.UUID(int=1), uuid.UUID(int=2)
    ids = pa.array([one.bytes], pa.uuid())
    db = make_db(pa.table({"source": ids, "target": [b"x"], "own": ids}))
    db.load([(one, two)])
    db.load(np.array([[b"x", b"7"]]))
    assert ends(db) == [(str(one), "x"), (str(one), str(two)), ("x", 7)]
    assert db.edge(0).attrs == {"own": str(one)}


@pytest.mark.parametrize("apart", [False, True])
def test_neo4j_spaces(make_db, save, apart):
    people = save("id:ID(P),name,:LABEL\n1,Ann,Person;Actor\n2,Bo,Person\n")
    films = save("id:ID(M),name,:LABEL\n1,Matrix,Movie\n2,Up,Movie\n")
    saw, db = save(":START_ID(P),:END_ID(M),:TYPE\n1,2,SAW\n"), make_db()
    for table in (people, films) if apart else ():
        db.load(nodes=table)
    db.load(saw, None if apart else [Path(people), Path(films)], directed=True)
    ann, up = (db.node(id) for id in ends(db)[0])
    assert (db.info()["nodes"], ann.text, up.text, up.id) == (4, "Ann", "Up", "M:2")
    assert (ann.kind, ann.attrs["labels"]) == ("Person", "Person;Actor")


@pytest.mark.parametrize("header", [":ID,:ID,name", "a:ID,b:ID,name"])
def test_a_composite_id_is_refused(load, header):
    with pytest.raises(wgsdb.InputError, match="composite id"):
        load(nodes=f"{header}\n1,2,x\n")
