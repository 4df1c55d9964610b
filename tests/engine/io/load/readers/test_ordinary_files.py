"""What other programs write is read, or refused with its cause."""

import io
import json
import pickle

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet

import wgsdb
from support.loading import column, notes, triples

PATH = [(1, 2, 5), (2, 3, 7)]
HOPS = [(1, 2, 1), (2, 3, 1)]
TABLE = pa.table(list(zip(*PATH, strict=True)), names=["source", "target", "km"])
KEY = '<graphml xmlns="g"><key id="w" attr.name="weight" attr.type="double"/><graph>'
MATRIX = [["", "a", "b", "c"], ["a", 0, 2.5, 0], ["b", 2.5, 0, 0], ["c", 0, 0, 0]]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.sif", "4\n1 pp 2\n2 pd 3 1\n", [*HOPS, (2, 1, 1)]),
        ("a.sif", "New York\tto\tOslo\n", [("New York", "Oslo", 1)]),
        ("a.adjlist", "#-c\n# GMT\n1 2\n2 3 4\n3\n", [*HOPS, (2, 4, 1)]),
        ("a", '[{"data": {"id": 1}}, {"data": {"source": 1, "target": 2}}]', HOPS[:1]),
        ("a", "p edge 3 4\ne 1 2\ne 2 3\n", HOPS),
        ("a", "p edges 3 2\nn 1 5\ne 1 2\ne 2 3\n", HOPS),
        ("a", "p ds 3 2\n1 2\n2 3\n", HOPS),
        ("a", "c flow\np max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 7\n", PATH),
        ("a", "p min 3 2\nn 1 4\na 1 2 0 9 5\na 2 3 0 9 7\n", PATH),
        (
            "a",
            "%%MatrixMarket matrix coordinate unsigned-integer hermitian\n2 2 1\n1 2 5\n",
            PATH[:1],
        ),
        ("a.mgraph", "2 1 10 0\n5 2\n6 1\n", HOPS[:1]),
        ("a", "My network\n*Vertices 3\n*Arcslist\n1 -2\n*Arcs\n2 3 h1 0\n", HOPS),
        ("a", "*Vertices 3\n*Arcs\n1 2 [2-4]\n1: 2 3\n*Permutation p\n*Vertices 3\n1\n", HOPS),
        ("a", "*Partition p\n*Vertices 2\n1\n1\n*Network n\n*Vertices 2\n*Arcs\n1 2\n", HOPS[:1]),
        (
            "a",
            KEY + '<edge source="1" target="2"><data key="w">0x1.4p+2</data></edge>'
            '<x:edge xmlns:x="urn:x" source="8" target="9"/></graph></graphml>',
            PATH[:1],
        ),
        (
            "a",
            b'<?xml version="1.0" encoding="Shift_JIS"?>'
            + f'{KEY}<edge source="東京" target="2"/></graph></graphml>'.encode("shift_jis"),
            [("東京", 2, 1)],
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_variants(read, name, text, expected):
    assert triples(read(name, text)[0]) == expected


def test_what_describes_nodes(read, save):
    db, _ = read("a", "p edge 2 1\nn 1 5\ne 1 2\n")
    db.load(nodes=save("c places\np aux sp co 2\nv 1 -73 41\nv 2 0 0\n"))
    assert db.node(1) == wgsdb.Node(1, None, "", 5, {"x": -73, "y": 41})
    assert read("a", '*Vertices 1\n1 "a &#34;b&#34;"\n')[0].node(1).text == 'a "b"'
    text = 'graph [ node [ id 1 l "_networkx_list_start" l 5 ] ]'
    assert read("a", text)[0].node(1).attrs == {"l": [5]}
    text = """<graphml><key id="g" yfiles.type="nodegraphics"/>
    <key id="l" attr.name="l" attr.type="long" attr.list="long"/><graph><node id="1">
    <data key="g"><y:N><y:NodeLabel>Ann</y:NodeLabel><y:NodeLabel>Two</y:NodeLabel></y:N></data>
    <data key="l">[1,2]</data></node></graph></graphml>"""
    assert read("a", text)[0].node(1).attrs == {"label": "Ann Two", "l": [1, 2]}


def test_tntp(read, save):
    links = "<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 3\n~ a b c d e f g h i ;\n"
    links += "1 2 9 9 5 0 0 0 0 1;\n2 3 9 9 inf 0 0 0 0 1;\n"
    db, report = read("a.tntp", links, weight="free_flow_time")
    assert (triples(db), "id >= 3" in notes(report)) == ([(1, 2, 5), (2, 3, None)], True)
    db.load(nodes=save("1 30 40\n", "a_node.tntp"))
    assert db.node(1).attrs == {"x": 30, "y": 40}


@pytest.mark.parametrize("sort", [nx.Graph, nx.MultiDiGraph])
def test_gexf_cytoscape_and_views_of_networkx(make_db, sort):
    graph, file = sort(), io.BytesIO()
    graph.add_node("lone", size=3, big=True)
    graph.add_weighted_edges_from(PATH, note="x")
    nx.write_gexf(graph, file)
    for given in (io.BytesIO(file.getvalue()), io.StringIO(json.dumps(nx.cytoscape_data(graph)))):
        db = make_db(given)
        assert (triples(db), column(db, "note")) == (PATH, ["x", "x"])
        assert db.node("lone").attrs.items() >= {"size": 3, "big": True}.items()
        assert db.info()["directed"] == graph.is_directed()
    db = make_db(graph.edges, graph.nodes)
    assert (triples(db), db.info()["nodes"], db.info()["directed"]) == (
        PATH,
        4,
        graph.is_directed(),
    )


def test_gexf_defaults_places_and_times(read):
    text = """<gexf xmlns="g" xmlns:viz="v"><graph timeformat="date"><attributes class="node">
    <attribute id="0" title="age" type="integer"><default>7</default></attribute></attributes>
    <nodes><node id="0" label="Ann" start="2020-01-02"><viz:position x="1.5" y="2"/></node></nodes>
    </graph></gexf>"""
    node = read("a", text)[0].node(0)
    assert (node.text, node.attrs["age"], node.attrs["x"], node.attrs["start"].day) == (
        "Ann",
        7,
        1.5,
        2,
    )


def test_a_matrix_with_labels(make_db):
    book, sheet = openpyxl.Workbook(), io.BytesIO()
    for row in MATRIX:
        book.active.append(row)
    book.save(sheet)
    frame = pd.DataFrame([row[1:] for row in MATRIX[1:]], list("abc"), list("abc"))
    texts = [
        frame.to_csv(),
        "Distances,,,\n\n" + frame.to_csv(),
        frame.to_csv(sep=";", decimal=",", index_label="town"),
        frame.to_csv(sep=" ", index_label=False),
        ",a,b,c\na,-,2.5,\nb,,-,\nc,,,-\n",
    ]
    for given in (
        frame,
        frame.reset_index(),
        io.BytesIO(sheet.getvalue()),
        *map(io.StringIO, texts),
    ):
        db = make_db(given)
        assert (triples(db), db.info()["nodes"], db.info()["directed"]) == (
            [("a", "b", 2.5)],
            3,
            False,
        )
    with pytest.raises(wgsdb.InputError, match="line 5: the matrix has no column 'Total'"):
        make_db(io.StringIO(frame.to_csv() + "Total,2.5,2.5,0\n"))
    assert triples(make_db(io.StringIO(",x,y\na,0,3\n"), format="matrix")) == [("a", "y", 3)]
    db = make_db(io.StringIO(",1,2\n2,7,0\n1,0,5\n"))
    assert (triples(db), db.info()["directed"]) == ([(2, 1, 7), (1, 2, 5)], True)


@pytest.mark.parametrize(
    "text",
    [
        '"_id","_labels","name","_start","_end","_type","name","km"\n"0",":Town:Port","Ash",,,,,\n'
        '"1",":Town","Elm",,,,,\n,,,"0","1","ROAD","A1","2"\n',
        '{"type":"node","id":"0","labels":["Town","Port"],"properties":{"name":"Ash"}}\n'
        '{"type":"node","id":"1","labels":["Town"]}\n{"type":"relationship","id":"0","label":"ROAD",'
        '"properties":{"name":"A1","km":2},"start":{"id":"0"},"end":{"id":"1"}}\n',
    ],
)
def test_apoc(read, text):
    db, report = read("a", text)
    assert db.edge(0) == wgsdb.Edge(0, 0, 1, 2, "ROAD", {"name": "A1", "km": 2})
    assert (db.node(0).kind, db.node(0).attrs) == ("Town", {"name": "Ash", "labels": "Town;Port"})
    assert (report.nodes, report.directed) == (2, True)


def test_folders_streams_and_series(make_db, tmp_path):
    parquet.write_to_dataset(TABLE, tmp_path / "set", partition_cols=["source"])
    (tmp_path / "set" / "_SUCCESS").touch()
    with pa.ipc.new_stream(tmp_path / "stream", TABLE.schema) as stream:
        stream.write(TABLE)
    for edges in (tmp_path / "set", tmp_path / "stream", pl.from_arrow(TABLE).lazy()):
        assert triples(make_db(edges)) == PATH
    for make in (pd.Series, pd.Index, pl.Series, pa.array, np.array):
        assert [node.id for node in make_db([], make(["a", "b"])).nodes()] == ["a", "b"]
    with pytest.raises(wgsdb.InputError, match="is a folder"):
        make_db(tmp_path)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("digraph G {\n a -> b\n}\n", "Graphviz DOT"),
        ("nodedef>name VARCHAR\na\n", "GUESS GDF"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        (pickle.dumps(PATH), "a pickle"),
        (b"\x28\xb5\x2f\xfd\0", "packed with Zstandard"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, text, name):
    with pytest.raises(wgsdb.InputError, match=f"is {name}"):
        read("a", text)


def test_skipping_is_not_offered_where_it_would_give_another_graph(read):
    with pytest.raises(wgsdb.InputError, match="adjlist") as error:
        read("a", "1 2\n2 3 4\n3 4\n4 5 6 7\n5 6\n")
    assert "--skip" not in str(error.value)
    with pytest.raises(wgsdb.InputError, match="states 9 edges"):
        read("a", "p sp 2 9\na 1 2 3\na 1", skip_bad=True)
    assert "misread" in notes(read("a", "from,to,weight\na,b,far\n", skip_bad=True)[1])


def test_too_many_columns_are_refused_before_they_are_made(make_db):
    with pytest.raises(wgsdb.InputError, match="at most 2,000 columns"):
        make_db((n, n + 1, {f"c{n}": 1}) for n in range(20_000))
