"""A value means the same in every kind of table, and none is changed in silence."""

import io
import json
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import wgsdb
from support.loading import column, notes, triples
from support.shell import ask

LARGE = 2**53 + 1


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


def arrow(**columns):
    return pa.table({"source": ["a", "b"], "target": ["b", "c"], **columns})


def tables(name, cells):
    rows = [["from", "to", name], *([i, i + 1, cell] for i, cell in enumerate(cells))]
    records = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    yield io.StringIO("".join("\t".join(map(str, row)) + "\n" for row in rows))
    yield io.StringIO("".join(json.dumps(record) + "\n" for record in records))
    yield workbook(*rows)
    yield pd.DataFrame(records)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


@pytest.mark.parametrize("options", [{}, {"weight": "x"}, {"unweighted": True}, {"skip_bad": True}])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["00:12:30", "0 days 01:05:00.5", "1 day, 0:00:01", "n/a"], [750, 3900.5, 86401, None]),
        (["PT1H30M", "P1DT0.5S", "-1 days +23:00:00", "-0:00:05"], [5400, 86400.5, -3600, -5]),
        ([1.5, "NA", 2, "none", 3, "-"], [1.5, None, 2, None, 3, None]),
        (["2020-01-02", "N/A"], [utc(2020, 1, 2), None]),
    ],
)
def test_one_treatment_however_the_column_is_picked(make_db, cells, values, options):
    for table in tables("x", cells):
        db = make_db(table, **options)
        assert column(db, "x") == values
        if "unweighted" not in options and (
            options.get("weight") or type(values[0]) is not datetime
        ):
            assert [edge.weight for edge in db.edges()] == values


def test_a_time_of_day_is_no_duration_and_hides_no_weight(load):
    db, _ = load("from,to,departure,wait,km\na,b,08:15:00,00:01:00,7\n")
    assert db.edge(0) == wgsdb.Edge(
        0, "a", "b", 7, None, {"departure": "08:15:00", "wait": 60, "km": 7}
    )
    with pytest.raises(wgsdb.InputError, match="hours or minutes") as error:
        load("from,to,weight\na,b,12:30\nb,c,7:45\n")
    assert "--skip" not in str(error.value)


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_typed_number_is_not_read_again(make_db, decimal):
    rows = [
        ["from", "to", "weight", "lines", "n"],
        [1, 2, 1.234, "2,5", 1.234],
        [2, 3, "7,5", "3,25", "7,5"],
    ]
    db = make_db(workbook(*rows), decimal=decimal)
    assert [edge.weight for edge in db.edges()] == column(db, "n") == [1.234, 7.5]


def test_a_list_in_another_column_does_not_make_thousands(load):
    assert triples(load('from,to,weight,lines\na,b,1.234,"2,5"\n')[0]) == [("a", "b", 1.234)]


def test_a_workbook_has_durations_errors_and_hidden_sheets(make_db):
    rows = [["from", "to", "weight"], [1, 2, timedelta(hours=25)], [2, 3, time(1, 30)]]
    assert triples(make_db(workbook(*rows))) == [(1, 2, 90000), (2, 3, 5400)]
    with pytest.raises(wgsdb.InputError, match="row 2, column 'to': '#N/A'"):
        make_db(workbook(["from", "to"], ["a", "#N/A"]))
    assert "never saved" in notes(make_db().load(workbook(rows[0], [1, 2, "=1+1"])))
    with pytest.raises(wgsdb.InputError, match=r"id is empty.*never saved"):
        make_db(workbook(rows[0], [1, "=1+1", 2]))
    book, file = openpyxl.load_workbook(workbook(["from", "to"], ["a", "b"])), io.BytesIO()
    old = book.create_sheet("old edges")
    old.sheet_state = "hidden"
    old.append(["from", "to"])
    book.save(file)
    assert triples(make_db(io.BytesIO(file.getvalue()))) == [("a", "b", 1)]


@pytest.mark.parametrize("texts", [["2020-1-2", "none"], ["2020-01-02", "2020-01-03"], ["1", "2"]])
def test_typed_text_stays_text(make_db, tmp_path, texts):
    graph = nx.Graph([("a", "b", {"geo:long": texts[0]}), ("b", "c", {"geo:long": texts[1]})])
    nx.write_graphml(graph, tmp_path / "a.graphml")
    nx.write_gexf(graph, tmp_path / "a.gexf")
    for given in (arrow(**{"geo:long": texts}), graph, *tmp_path.glob("a.g*")):
        assert column(make_db(given), "geo:long") == texts


def test_a_writer_that_calls_everything_a_string(make_db, tmp_path):
    graph = nx.DiGraph([(1, 2, {"length": "100.125", "time": "40.0", "name": "Elm"})])
    nx.write_graphml(graph, tmp_path / "a.graphml")
    assert make_db(tmp_path / "a.graphml").edge(0).attrs == {
        "length": 100.125,
        "time": 40,
        "name": "Elm",
    }


def test_typed_headers_with_options(load):
    header = (
        "~from,~to,weight:Double(single),n:int,t:datetime{timezone:Europe/Stockholm},d:duration"
    )
    db, _ = load(f"{header}\na,b,2.5,3,2020-01-02T12:00,PT1M\nb,c,1,3,2020-01-02T12:00Z,PT2M\n")
    assert db.edge(0) == wgsdb.Edge(
        0, "a", "b", 2.5, None, {"n": 3, "t": utc(2020, 1, 2, 11), "d": 60}
    )
    assert db.edge(1).attrs["t"] == utc(2020, 1, 2, 12)


@pytest.mark.parametrize(
    ("array", "values"),
    [
        (pa.array([Decimal(LARGE), None], pa.decimal128(38, 9)), [LARGE, None]),
        (pa.array([Decimal(10**30), None], pa.decimal128(38, 0)), [str(10**30), None]),
        (pa.array([-(2**63), 1]), [-(2**63), 1]),
        (pa.array([1500, 300], pa.duration("ns")), [1.5e-6, 3e-7]),
        (pa.array([10**9, None], pa.time64("ns")), ["00:00:01", None]),
        (pa.array([[Decimal("1.5")], None]), [[1.5], None]),
        (
            pa.array([{"d": timedelta(1), "t": time(1)}, None]),
            [{"d": 86400, "t": "01:00:00"}, None],
        ),
        (pa.array([[1000], []], pa.list_(pa.timestamp("ns"))), [[utc(1970, 1, 1, 0, 0, 0, 1)], []]),
        (pa.array([[("k", 5)], None], pa.map_(pa.string(), pa.duration("s"))), [[["k", 5]], None]),
        (
            pa.array(pd.period_range("2020-01", periods=2, freq="M")),
            [utc(2020, 1, 1), utc(2020, 2, 1)],
        ),
    ],
)
def test_arrow_types(make_db, array, values):
    assert column(make_db(arrow(v=array), unweighted=True), "v") == values


@pytest.mark.parametrize(
    "array",
    [
        pa.array([0, 2**63 - 1], pa.timestamp("ms")),
        pa.array([None, {"d": 2**31 - 1}], pa.struct([("d", pa.date32())])),
        pa.DictionaryArray.from_arrays([1, 0], pa.array([2**31 - 1, 0], pa.date32())),
    ],
)
def test_a_time_out_of_range_is_a_bad_row(make_db, array):
    with pytest.raises(wgsdb.InputError, match=r"row 2, column 't'.*years 1 to 9999"):
        make_db(arrow(t=array))


def test_the_old_times_of_spark(make_db, tmp_path):
    times, path = [datetime(9999, 12, 31), datetime(1500, 1, 1)], tmp_path / "t.parquet"
    parquet.write_table(
        arrow(t=times), path, use_deprecated_int96_timestamps=True, store_schema=False
    )
    assert [moment.year for moment in column(make_db(path), "t")] == [9999, 1500]


def test_large_integers_are_exact_or_noted(make_db, load, small_blocks):
    rows = [(1, 2, 1, {"n": LARGE}), (2, 3, 1, {"n": 0.5, "s": {3, 1}})]
    assert [edge.attrs for edge in make_db(rows).edges()] == [{"n": LARGE}, {"n": 0.5, "s": [1, 3]}]
    assert "rounded" in notes(make_db().load([(1, 2, LARGE), (2, 3, 0.5)]))
    for name in ("weight", "n"):
        for filler in ("", "1,2,3\n" * 20):
            assert "rounded" in notes(load(f"from,to,{name}\n1,2,{LARGE}\n{filler}2,3,0.5\n")[1])


def test_numpy_masks_and_durations(make_db):
    assert triples(make_db(np.ma.masked_equal([[0, 1, 5], [1, 2, -1]], -1))) == [
        (0, 1, 5),
        (1, 2, None),
    ]
    matrix = np.full((4, 4), -1)
    matrix[0, 1], matrix[1, 2] = 3, 0
    assert triples(make_db(np.ma.masked_equal(matrix, -1))) == [(0, 1, 3), (1, 2, 0)]
    rows = np.array(
        [(1, 2, 90 * 10**9)], [("source", "i8"), ("target", "i8"), ("weight", "m8[ns]")]
    )
    assert triples(make_db(rows)) == [(1, 2, 90)]


WITHOUT = """
import sys
class Blocker:
    def find_spec(self, name, *_):
        if name in ("pandas", "pytz", "tzdata", "dateutil", "zoneinfo"):
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Blocker())
import pyarrow as pa, wgsdb
columns = {"t": pa.array([1], pa.timestamp("s")), "weight": pa.array([5], pa.duration("ns"))}
columns["l"] = pa.array([[1]], pa.list_(pa.timestamp("ns")))
with wgsdb.open(sys.argv[1]) as db:
    db.load(pa.table({"source": [1], "target": [2], **columns}))
    db.export(sys.argv[1] + ".graphml")
    print(db.edge(0).weight, db.edge(0).attrs["t"].second)
"""


def test_times_need_neither_pandas_nor_time_zones(tmp_path):
    command = [sys.executable, "-c", WITHOUT, tmp_path / "a.wgs"]
    assert subprocess.check_output(command, text=True) == "5e-09 1\n"


def test_unix_seconds_as_times(load, make_db):
    db, _ = load(
        "from,to,rating,at\na,b,4,86400.5\nb,c,2,\n", "id,born\na,-86400\n", times=["at", "born"]
    )
    assert (triples(db)[0], column(db, "at")) == (
        ("a", "b", 4),
        [utc(1970, 1, 2, 0, 0, 0, 500000), None],
    )
    assert db.node("a").attrs == {"born": utc(1969, 12, 31)}
    assert load("1 2 60\n", times=3)[0].edge(0) == wgsdb.Edge(
        0, 1, 2, 1, None, {"time": utc(1970, 1, 1, 0, 1)}
    )
    assert column(make_db(arrow(t=["2020-01-02", None]), times="t"), "t") == [utc(2020, 1, 2), None]
    with pytest.raises(wgsdb.InputError, match=r"line 2, column 'at'.*outside the years"):
        load("from,to,at\na,b,1289241911000\n", times="at")
    with pytest.raises(wgsdb.NotFound, match="no table has a column 'when'"):
        load("from,to,at\na,b,1\n", times="when")


@pytest.mark.parametrize("stored", [0, 2000])
def test_one_kind_for_a_whole_load(make_db, save, stored):
    db = make_db([(n, n + 1, {"kind": "old"}) for n in range(stored)], [(0, {"kind": "old"})])
    db.load(
        save("from,to,type\na,b,x\nb,0,y\n"), save("id\na\n"), nodes_are="town", edges_are="road"
    )
    assert [db.node(id).kind for id in ("a", "b", 0)] == ["town", "town", "old"]
    assert db.edge(stored) == wgsdb.Edge(stored, "a", "b", 1, "road", {"type": "x"})
    with pytest.raises(wgsdb.InputError, match="cannot be used together"):
        db.load(save("a,b,c\n"), edges_are="road", edge_kind=3)


def test_kinds_and_times_in_the_shell(save, tmp_path):
    file = tmp_path / "g.wgs"
    ask(
        file,
        "load",
        save("1 2 60\n"),
        "--times",
        "3",
        "--nodes-are",
        "user",
        "--edges-are",
        "wrote",
    )
    with wgsdb.open(file) as db:
        assert (db.node(1).kind, db.edge(0).kind, db.edge(0).attrs["time"].minute) == (
            "user",
            "wrote",
            1,
        )


def test_what_other_libraries_cannot_hold_is_told(make_db):
    with pytest.raises(wgsdb.QueryError, match="too large to sum"):
        make_db([(1, 2, 2**62)] * 2).to_scipy(merge="sum")
    with pytest.warns(wgsdb.QueryWarning, match="weight=None"):
        make_db([(1, 2, 1), (1, 2, None)]).to_networkx()


def test_a_scan_comes_back_from_another_process(make_db):
    db = make_db("a,b,1")
    with ProcessPoolExecutor(1) as pool:
        assert db.map("edges", [()], pool) == [list(db.edges())]


def test_an_attribute_with_no_name_plays_no_part(make_db, tmp_path):
    nodes = [{"data": {"id": "a", "": 7}}, {"data": {"id": "b"}}]
    edges = [{"data": {"source": "a", "target": "b", "": "x"}}]
    file = tmp_path / "graph.cyjs"
    file.write_text(json.dumps({"elements": {"nodes": nodes, "edges": edges}}))
    db = make_db(file)
    node, edge = db.node("a"), db.edge(0)
    assert (node.kind, node.text, node.cost, edge.kind) == (None, "", 1, None)
    assert (list(node.attrs.values()), list(edge.attrs.values())) == ([7], ["x"])
