import csv
import json
import math
import os
import shutil
import subprocess
from collections import Counter
from datetime import UTC, datetime

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import wgsdb
from support.graphs import random_model
from support.loading import notes, triples
from support.shell import ask, run
from wgsdb.io.load import source
from wgsdb.storage.graph import numpy_rows as blocks

NOON = datetime(2020, 1, 2, 12, 0, 0, 5, UTC)
HOSTILE = ['a"]; x [image="y', "</data><b>&amp;", "dir\\", "two\r\nlines", " =1+1", "'@a", "\\N"]
TABLES = ["g.csv", "g.csv.gz", "g.parquet"]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5)
    monkeypatch.setattr(source, "BLOCK_BYTES", 64)


def typed(record):
    """`repr` tells 1 from 1.0, True and "1"."""
    return repr(record | {"attrs": sorted(record["attrs"].items())})


def contents(db):
    info = db.info()
    edges = [typed(edge.to_dict() | {"id": None}) for edge in db.edges()]
    return info["directed"], info["columns"], sorted(typed(n.to_dict()) for n in db.nodes()), edges


@pytest.fixture
def awkward(make_db):
    db = make_db([("007", 7, 2.0), (7, -(2**63), 0.1)], directed=True)
    with db.write() as tx:
        tx.add_node("lone", kind="5", code="12", at=NOON, flag=True, cost=0)
        tx.add_node("NA", text="NULL", code="", mixed=[NOON, b"\0", {1: 2, "$time": 3}])
        tx.add_node("gone")
        tx.remove_node("gone")
        tx.add_edge("NA", 7, None, big=2**63 - 1, far=math.inf, day="2020-01-02")
        tx.remove_edge(tx.add_edge(7, 7))
        for text in HOSTILE:
            tx.add_edge(text, "NA", -1, kind=text, **{'=a "b", c': text})
    db.load([(7, "NA", {"source": "atlas"})], [(7, {"id": "other"})], unweighted=True)
    return db


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("verbatim", [False, True])
def test_export_and_load_give_back_the_same_graph(make_db, awkward, tmp_path, name, verbatim):
    awkward.export(tmp_path / name, verbatim=verbatim)
    assert contents(make_db(tmp_path / name)) == contents(awkward)


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize(
    "text",
    [
        "C#,F#,2\nF#,item#7,3\nitem#7,New Town,4\nitem#8,New Town,1\n",
        '\ufeffsource,target,weight\r\n"Oak, Upper","the ""Mill""",2\r\n'
        '"the ""Mill""","Pier\nNorth",3\r\n"Pier\nNorth",dir\\,4\r\n',
        "from,to,when\n1,2,2020-01-02\n",
        "from,to,km\n1,2,5\n2,3,\n",
        "source,target\n",
    ],
    ids=["hashes and spaces", "quotes and breaks", "times", "a named weight", "empty"],
)
def test_a_loaded_file_survives_export(make_db, read, tmp_path, name, text):
    db, _ = read("edges.csv", text)
    edges, nodes, _ = db.export(tmp_path / name)["files"]
    assert contents(make_db(tmp_path / name)) == contents(db)
    again = make_db()
    again.load(edges, nodes)
    assert contents(again) == contents(db)


texts = st.text("a0-=' ,\"\r\n\t\\#\0é\ufeff", max_size=5)
values = texts | st.integers(-9, 9) | st.floats(allow_nan=False) | st.booleans() | st.none()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.lists(st.tuples(texts.filter(len), texts.filter(len), texts, values), min_size=1))
def test_generated_text_survives_csv(make_db, tmp_path, rows):
    db = make_db(
        [(a, b, {"note": text, "v": value}) for a, b, text, value in rows], unweighted=True
    )
    db.export(tmp_path / "g.csv")
    assert contents(make_db(tmp_path / "g.csv")) == contents(db)


def test_terminals_survive_export(make_db, read, tmp_path):
    db, _ = read("a.stp", "SECTION Graph\nNodes 2\nE 1 2 3\nEND\nSECTION Terminals\nT 2\nEND\n")
    db.export(tmp_path / "g.parquet")
    assert make_db(tmp_path / "g.parquet").info()["terminals"] == [2]


def test_no_cell_of_a_csv_is_a_formula(make_db, tmp_path):
    make_db([("=1+1", -5), ("@a", "-a")]).export(tmp_path / "g.csv")
    with open(tmp_path / "g.csv", newline="") as file:
        assert list(csv.reader(file))[1:] == [["'=1+1", "-5", "1"], ["'@a", "'-a", "1"]]


def test_columns_can_be_picked_anew(make_db, tmp_path):
    make_db([("007", "=b", 1, {"km": 9})], directed=True).export(tmp_path / "g.csv")
    db = make_db(tmp_path / "g.csv", weight="km")
    assert (triples(db), db.info()["directed"]) == ([("007", "=b", 9)], True)


def test_a_description_is_not_believed_of_a_changed_file(make_db, tmp_path):
    make_db("a,b,1", ["lone"], directed=True).export(tmp_path / "g.csv")
    (tmp_path / "g.nodes.csv").unlink()
    assert "is missing" in notes(make_db().load(tmp_path / "g.csv"))
    (tmp_path / "g.csv").write_text("source,target,weight\nx,y,1.5\n")
    report = make_db().load(tmp_path / "g.csv")
    assert (report.nodes, report.directed) == (2, False) and "has changed" in notes(report)


def test_a_damaged_description_is_an_input_error(make_db, tmp_path):
    make_db("a,b,1").export(tmp_path / "g.csv")
    path = tmp_path / "g.csv.json"
    path.write_text(path.read_text().replace('"text"', '"int"'))
    with pytest.raises(wgsdb.InputError, match="does not describe"):
        make_db(tmp_path / "g.csv")


@pytest.mark.parametrize("name", ["g.csv", "g.parquet", "g.graphml", "g.dot"])
def test_an_interrupted_export_leaves_what_was_there(make_db, tmp_path, name):
    folder = tmp_path / "out"
    folder.mkdir()
    (folder / name).write_text("before")

    def interrupt(task, done, total):
        if task == "writing nodes" and done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        random_model(0).load(make_db).export(folder / name, progress=interrupt)
    assert (os.listdir(folder), (folder / name).read_text()) == ([name], "before")


def test_bad_destinations(make_db, tmp_path):
    db = make_db([("a", "b\1")])
    with pytest.raises(wgsdb.InputError, match="shows no format"):
        db.export(tmp_path / "g.txt")
    with pytest.raises(wgsdb.StorageError, match="database itself"):
        db.export(db.file, format="csv")
    with pytest.raises(wgsdb.StorageError, match="No such file"):
        db.export(tmp_path / "nowhere/g.csv")
    with pytest.raises(wgsdb.InputError, match="GraphML cannot hold"):
        db.export(tmp_path / "g.graphml")


def test_text_stays_text_in_graphml(make_db, awkward, tmp_path):
    awkward.export(tmp_path / "g.graphml")
    graph = nx.read_graphml(tmp_path / "g.graphml")
    assert set(graph) == {str(node.id) for node in awkward.nodes()}
    assert [graph.edges[text, "NA"]["kind"] for text in HOSTILE] == HOSTILE
    assert graph.nodes["lone"]["flag"] is True and graph.is_directed()
    assert {n.id for n in make_db(tmp_path / "g.graphml").nodes()} == {
        n.id for n in awkward.nodes()
    }


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_text_stays_text_in_dot(make_db, tmp_path):
    ids = [text for text in HOSTILE if "\n" not in text]
    db = make_db([(id, "x", {"image": id, "long": '"' * 20_000}) for id in ids])
    db.export(tmp_path / "g.dot")
    drawn = json.loads(subprocess.check_output(["dot", "-Tjson", tmp_path / "g.dot"]))
    labels = [op["text"] for node in drawn["objects"] for op in node["_ldraw_"] if op["op"] == "T"]
    assert sorted(labels) == sorted([*ids, "x"])
    assert len(drawn["edges"]) == len(ids) and not any("image" in e for e in drawn["edges"])


def test_the_shell_exports(awkward, tmp_path):
    assert ask(awkward.file, "export", tmp_path / "g.parquet")["result"]["edges"] == 11
    assert "--verbatim" in run(awkward.file, "export", tmp_path / "g", "--format", "csv").err


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_comes_back_as_it_went_in(make_db, kind):
    graph = kind()
    graph.add_node("lone", text="alone", size=3)
    graph.add_edges_from([(1, "007", {"weight": 0}), ("007", 1, {"weight": 2, "tags": ["x"]})] * 2)
    back = make_db(graph).to_networkx()

    def edges(graph):
        pair = tuple if graph.is_directed() else frozenset
        return Counter((pair(e[:2]), repr(sorted(e[2].items()))) for e in graph.edges(data=True))

    assert type(back) is kind and edges(back) == edges(graph)
    assert dict(back.nodes(data=True)) == dict(graph.nodes(data=True))


def test_parallel_edges_are_never_dropped_in_silence(make_db):
    db = make_db("a,b,1 b,a,2")
    assert sorted(db.to_networkx()["a"]["b"]) == [0, 1]
    with pytest.raises(wgsdb.QueryError, match="parallel"):
        db.to_networkx(multigraph=False)


@pytest.mark.parametrize("library", ["arrow", "pandas", "polars", "numpy"])
@pytest.mark.parametrize("seed", range(2))
def test_tables_go_out_and_come_back(make_db, library, seed):
    model = random_model(seed)
    db = model.load(make_db)
    convert = getattr(db, f"to_{library}")
    assert contents(make_db(convert(), convert("nodes"), directed=model.directed)) == contents(db)
    assert len(getattr(make_db(), f"to_{library}")()) == 0


def test_pandas_keeps_types_and_large_integers(awkward):
    edges = awkward.to_pandas(edge_ids=True).set_index("id")
    assert (edges.at[0, "source"], edges.at[0, "target"]) == ("007", 7)
    assert edges.at[2, "big"] == 2**63 - 1 and 3 not in edges.index
    nodes = awkward.to_pandas("nodes").set_index("id")
    assert (nodes.at["lone", "at"], nodes.at[7, "original_id"]) == (NOON, "other")
    assert nodes.at["NA", "mixed"] == awkward.node("NA").attrs["mixed"]


@pytest.mark.parametrize("seed", range(4))
def test_scipy_finds_the_same_distances(make_db, seed):
    model = random_model(seed)
    db = model.load(make_db)
    matrix, ids = db.to_scipy("toll")
    assert dijkstra(matrix, indices=0).tolist() == [
        db.distance(ids[0], i, weight="toll") for i in ids
    ]
    back = make_db(db.to_scipy("toll"), directed=model.directed).to_scipy()
    assert back.ids == ids and back.matrix.nnz == matrix.nnz and not (back.matrix != matrix).nnz


def test_matrices_keep_zeros_repeats_and_lone_nodes(make_db):
    db = make_db(sparse.coo_array(([0, 2, 3], ([0, 1, 1], [1, 2, 2])), shape=(4, 4)))
    assert triples(db) == [(0, 1, 0), (1, 2, 2), (1, 2, 3)]
    assert (db.info()["nodes"], db.info()["directed"]) == (4, True)
    assert db.to_scipy(merge="sum").matrix[1, 2] == 5
    assert make_db().to_scipy().matrix.shape == (0, 0)


def test_numpy_arrays(make_db):
    assert triples(make_db(np.array([[1, 2, 0.5]]))) == [(1, 2, 0.5)]
    assert triples(make_db(np.array([["a", "b"]]))) == [("a", "b", 1)]
    ring = make_db(np.eye(4, k=1) + np.eye(4, k=-1))
    assert (triples(ring), ring.info()["directed"]) == ([(0, 1, 1), (1, 2, 1), (2, 3, 1)], False)
    with pytest.raises(wgsdb.InputError, match="neither square nor a list"):
        make_db(np.ones((9, 4)))
    with pytest.raises(wgsdb.InputError, match="nan is not a finite number"):
        make_db(np.full((4, 4), np.nan))


def test_ranked_results_become_a_data_frame(make_db):
    db = make_db("a,b,1 b,c,1 a,c,5 x,y,1")
    frame = db.paths("a", "c").to_pandas()
    assert frame[["rank", "cost", "nodes"]].values.tolist() == [
        [1, 2, list("abc")],
        [2, 5, list("ac")],
    ]
    assert list(db.paths("a", "x").to_pandas()) == ["rank", "cost", "nodes", "edges"]


def test_an_export_reloads_exactly_in_any_order(make_db, tmp_path):
    db = make_db("a,b,1")
    with db.write() as tx:
        tx.update_edge(0, type="road")
    db.export(tmp_path / "g.csv")
    again = make_db(tmp_path / "g.csv", order="input")
    assert (again.edge(0).kind, again.edge(0).attrs) == (None, {"type": "road"})
