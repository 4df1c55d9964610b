"""Answers as tables, files and plain facts."""

import copy
import json
import pickle

import networkx as nx
import pytest

import wgsdb


@pytest.fixture
def db(make_db):
    nodes = [
        ("LHR", {"text": "Heathrow", "kind": "airport", "lat": 51.5, "lon": -0.5}),
        ("DXB", {"text": "Dubai", "kind": "airport", "lat": 25.25, "lon": 55.4}),
        (7, {"text": "Dubai", "tags": ["a", 1]}),
    ]
    edges = [
        ("LHR", "DXB", 5, {"kind": "flight", "airline": "=BA"}),
        ("LHR", "DXB", 6, {"kind": "flight"}),
        (7, "DXB", 1),
    ]
    return make_db(edges, nodes, directed=True)


def test_an_answer_is_whole_after_its_database_is_gone(db):
    expected = [db.edge(0), db.edge(2)], {id: db.node(id) for id in ("LHR", "DXB", 7)}
    answers = [db.path("LHR", 7, directed=False) for _ in range(3)]
    db.close()
    for answer in (answers[0], pickle.loads(pickle.dumps(answers[1])), copy.deepcopy(answers[2])):
        assert (answer.edges, answer.details) == expected
        assert answer.edges is answer.edges and not hasattr(answer, "nothing")


def test_edges_show_the_direction_that_they_are_stored_in(db):
    lines = str(db.path("LHR", 7, directed=False, weight="2 * weight")).splitlines()
    assert lines[0] == "cost 12 (2 * weight), 2 edges"
    assert "10 flight → DXB" in lines[2] and "2 ← 7" in lines[3]
    assert "←" in str(db.connect(["LHR", 7])[0])


def test_flat_tables(db):
    paths = db.paths("LHR", "DXB")
    edges = paths.to_pandas("edges")
    assert list(edges.columns) == ["rank", "id", "source", "target", "weight", "kind", "airline"]
    assert edges[["rank", "id", "weight"]].values.tolist() == [[1, 0, 5], [2, 1, 6]]
    nodes = db.connect(["LHR", 7])[0].to_pandas("nodes").set_index("id")
    assert nodes["terminal"].to_dict() == {"LHR": True, "DXB": False, 7: True}
    assert nodes.loc[7, "tags"] == ["a", 1] and nodes.loc["LHR", "lat"] == 51.5
    assert list(paths.to_pandas().columns) == ["rank", "cost", "nodes", "edges"]
    assert len(db.paths("DXB", "LHR").to_pandas("nodes")) == 0


@pytest.mark.parametrize("ending", ["csv", "parquet", "graphml"])
def test_an_exported_answer_loads_again(db, make_db, tmp_path, ending):
    answer = db.search("heathrow dubai", 1)[0]
    assert answer.export(tmp_path / f"answer.{ending}")["edges"] == 1
    again = make_db(tmp_path / f"answer.{ending}")
    assert again.info()["directed"] and again.node("LHR").attrs["match"] == "heathrow"
    assert [(e.source, e.target, e.weight, e.attrs) for e in again.edges()] == [
        ("LHR", "DXB", 5, {"airline": "=BA"})
    ]


def test_a_result_is_exported_as_one_graph(db, tmp_path):
    db.paths("LHR", "DXB").export(tmp_path / "all.graphml")
    assert nx.read_graphml(tmp_path / "all.graphml").number_of_edges() == 2
    with pytest.raises(wgsdb.StorageError, match="database"):
        db.path("LHR", "DXB").export(db.file, format="dot")


def test_geojson(db, make_db, tmp_path):
    for source, count in ((db, 6), (db.path("LHR", 7, directed=False), 5)):
        source.export(tmp_path / "map.geojson")
        features = json.loads((tmp_path / "map.geojson").read_text())["features"]
        shapes = [feature["geometry"] for feature in features]
        assert len(shapes) == count and shapes.count(None) == 2
        assert {"type": "LineString", "coordinates": [[-0.5, 51.5], [55.4, 25.25]]} in shapes
    with pytest.raises(wgsdb.InputError, match="coordinates"):
        make_db("a,b,1").export(tmp_path / "none.geojson")


def test_the_next_export_clears_what_a_killed_one_left(db, tmp_path):
    drafts = set()
    db.export(tmp_path / "out.dot", progress=lambda *_: drafts.update(tmp_path.glob(".export-*")))
    drafts.pop().write_text("half")
    db.export(tmp_path / "out.dot")
    assert not list(tmp_path.glob(".export-*")) and "LHR" in (tmp_path / "out.dot").read_text()


def test_facts_name_each_node_and_edge_once(db):
    assert db.paths("LHR", 7, directed=False).to_text().splitlines() == [
        "Heathrow (kind: airport; id: LHR; lat: 51.5; lon: -0.5)",
        "Dubai [DXB] (kind: airport; lat: 25.25; lon: 55.4)",
        "Dubai [7] (tags: [a, 1])",
        "Heathrow --flight-> Dubai [DXB] (weight: 5; airline: =BA)",
        "Dubai [7] -> Dubai [DXB] (weight: 1)",
        "Heathrow --flight-> Dubai [DXB] (weight: 6)",
    ]


def test_facts_lose_nothing_and_a_paths_ends_are_marked(make_db):
    nodes = [("a", {"label": 1, "name": "Bo"})]
    path = make_db([("a", "b", 3, {"stops": 3, "paid": 10000.01})], nodes).path("a", "b")
    assert path.to_text().splitlines()[-1] == "Bo -- b (weight: 3; stops: 3; paid: 10000.01)"
    assert path.to_pandas("nodes")["match"].tolist() == ["start", "end"]
