"""In a directed database, a two-way edge is an arc each way."""

import networkx as nx
import pandas as pd
import pytest

import wgsdb
from support.loading import column, triples

# 1-2 goes both ways and weighs 5, and 2>3 weighs 1.
MIXED = {
    "a.csv": "Source,Target,Type,Weight\n1,2,Undirected,5\n2,3,Directed,1\n",
    "a.net": "*Vertices 3\n*Edges\n1 2 5\n*Arcs\n2 3 1\n",
    "a.gml": "graph [ edge [ source 1 target 2 value 5 directed 0 ]\n"
    "edge [ source 2 target 3 ] directed 1 ]",
    "a.graphml": '<graphml><key id="w" attr.name="weight" attr.type="int"/>'
    '<graph edgedefault="undirected"><edge source="1" target="2"><data key="w">5</data></edge>'
    '<edge source="2" target="3" directed="true"/></graph></graphml>',
    "a.gexf": '<gexf><graph defaultedgetype="directed"><edges><edge source="1" target="2" '
    'type="mutual" weight="5"/><edge source="2" target="3"/></edges></graph></gexf>',
    "a.stp": "SECTION Graph\nNodes 3\nE 1 2 5\nA 2 3 1\nEND\nEOF\n",
}
UNDIRECTED = {
    "a.txt": "# Undirected graph\n1 2 5\n2 2 1\n",
    "out.a": "% sym posweighted\n1 2 5\n2 2 1\n",
    "a.col": "p edge 2 2\ne 1 2 5\ne 2 2 1\n",
    "a.gml": "graph [ edge [ source 1 target 2 value 5 ] edge [ source 2 target 2 ] ]",
    "a.json": '{"links": [{"source": 1, "target": 2, "weight": 5}, {"source": 2, "target": 2}],'
    '"directed": false}',
}
WAYS = (
    "id,source,target,cost,reverse_cost,km\n"
    "1,1,2,4,6.5,7\n2,2,3,3,-1,8\n3,3,4,-1,2,9\n4,4,5,-1,-1,1\n"
)


@pytest.mark.parametrize("name", MIXED)
def test_a_mixed_graph(read, name):
    with pytest.raises(wgsdb.InputError, match=r"both directed and undirected.*--directed"):
        read(name, MIXED[name])
    assert triples(read(name, MIXED[name], directed=True)[0]) == [(1, 2, 5), (2, 1, 5), (2, 3, 1)]
    assert triples(read(name, MIXED[name], directed=False)[0]) == [(1, 2, 5), (2, 3, 1)]


@pytest.mark.parametrize("name", UNDIRECTED)
def test_an_undirected_file_loaded_as_directed(read, small_blocks, name):
    db, _ = read(name, UNDIRECTED[name], directed=True)
    assert triples(db) == [(1, 2, 5), (2, 1, 5), (2, 2, 1)]


def test_an_undirected_graph_or_export_loaded_as_directed(make_db, tmp_path):
    graph = nx.Graph([("a", 2, {"weight": 5, "note": "x"})])
    make_db(graph).export(tmp_path / "out.csv")
    for given in (graph, tmp_path / "out.csv"):
        db = make_db(given, directed=True)
        assert (triples(db), column(db, "note")) == ([("a", 2, 5), (2, "a", 5)], ["x", "x"])


@pytest.mark.parametrize("as_frame", [False, True])
def test_reverse_cost(make_db, save, as_frame):
    ways = pd.read_csv(save(WAYS)) if as_frame else save(WAYS)
    db = make_db(ways)
    assert triples(db) == [(1, 2, 4), (2, 1, 6.5), (2, 3, 3), (4, 3, 2)]
    assert (db.info()["directed"], db.info()["nodes"], column(db, "id")) == (True, 5, [1, 1, 2, 3])
    assert triples(make_db(db.to_pandas(), directed=True)) == triples(db)
    assert triples(make_db(ways, weight="km")) == [(1, 2, 7), (2, 1, 7), (2, 3, 8), (4, 3, 9)]
    assert make_db(ways, directed=False).distance(4, 1) == 9
