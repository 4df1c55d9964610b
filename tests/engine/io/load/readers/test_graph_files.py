"""Each graph format: what it means, what is refused, and generated text."""

import io
import json
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wgsdb
from support.loading import notes, triples
from wgsdb.io.load import source
from wgsdb.io.load.readers import gml, node_link, xml_events

quick = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=12)
MTX = "%%MatrixMarket matrix "
XML = '<graphml><key id="w" attr.name="weight" attr.type="int"/><graph edgedefault="directed">\n'
# The same graph in each format: 1-2 of weight 5, 2-3 of weight 0, and node 4 on its own.
SAMPLES = {
    "a.gr": 'c a "road\np sp 4 2\na 1 2 5\nc more\na 2 3 0\n',
    "a.col": "p edge 4 2\ne 1 2 5\ne 2 3 0\n",
    "a.mtx": MTX + "coordinate integer general\n% note\n4 4 2\n1 2 5\n2 3 0\n",
    "a.graph": "% note\n4 2 1\n2 5\n1 5 3 0\n2 0\n\n",
    "a.net": '*Network n\n*Vertices 4\n1 "A b" 0.5 0.5\n2 c\n*Arcs\n*Edges\n1 2 5\n2 3 0 c Red\n',
    "a.gml": "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n"
    "edge [ source 1 target 2 value 5 ] # note\nedge [ source 2 target 3 value 0 ] ]",
    "a.graphml": XML + '<node id="1"/><node id="2"/><node id="3"/><node id="4"/>\n'
    '<edge source="1" target="2"><data key="w">5</data></edge>\n'
    '<edge source="2" target="3"><data key="w">0</data></edge></graph></graphml>',
    "a.json": '{"links": [{"source": 1, "target": 2, "value": 5},\n'
    '{"source": 2, "target": 3, "value": 0}],\n'
    '"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}], "directed": true}',
}
OTHERS = {
    "a.tntp": "<NUMBER OF LINKS> 2\n<END OF METADATA>\n~\tInit node\tTerm node\tTime\t;\n"
    "\t1\t2\t5\t;\n\t2\t3\t0\t;\n",
    "b.mtx": MTX + "array real skew-symmetric\n3 3\n1.5\n0\n-2\n",
    "b.net": '*Vertices 2\n*Matrix :1 "likes"\n0 2\n1 0\n*Arcslist\n1 2 2\n',
    "a.ttl": '@prefix e: <e:> .\ne:a e:b [ e:c "d"@en, 1.5 ], ( e:e ) .\n',
    "a.nt": '<e:a> <e:b> _:c .\n_:c <e:d> "\\u00e9" .\n',
}


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 16)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_graph(read, small_blocks, name):
    known_by_content = name if name == "a.graph" else "unnamed"
    db, report = read(known_by_content, SAMPLES[name].replace("\n", "\r\n"))
    assert triples(db) == [(1, 2, 5), (2, 3, 0)]
    assert sorted(node.id for node in db.nodes()) == [1, 2, 3, 4]
    assert report.directed == (name not in ("a.col", "a.graph", "a.net"))
    assert "already" not in notes(report)


@pytest.mark.parametrize("name", SAMPLES | OTHERS)
def test_a_dry_run_stores_nothing(read, name):
    db, report = read(name, (SAMPLES | OTHERS)[name], dry_run=True)
    assert report.edges and not db.info()["edges"]


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("a.tntp", OTHERS["a.tntp"], {}, [(1, 2, 5), (2, 3, 0)]),
        ("b.mtx", OTHERS["b.mtx"], {}, [(2, 1, 1.5), (3, 2, -2), (1, 2, -1.5), (2, 3, 2)]),
        ("b.net", OTHERS["b.net"], {}, [(1, 2, 2), (2, 1, 1), (1, 2, 1), (1, 2, 1)]),
        ("a.json", '{"from": 1, "to": 2, "tags": [1]}\n' * 2, {}, [(1, 2, 1)] * 2),
        ("a.gr", "p tw 2 1\n1 2\n", {}, [(1, 2, 1)]),
        ("a.graph", "3 1\n2\n1", {"directed": True}, [(1, 2, 1), (2, 1, 1)]),
        ("a.gr", "p sp 2 2\na 1 9 1\na 1 2 3\n", {"skip_bad": True}, [(1, 2, 3)]),
        (
            "a.mtx",
            MTX + "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n",
            {"directed": True},
            [(2, 1, 1), (2, 2, 1), (1, 2, 1)],
        ),
        (
            "a.mtx",
            MTX + "coordinate real general\n1 2 1\n1 1 .5\n",
            {"source_prefix": "r"},
            [("r1", 1, 0.5)],
        ),
        ("a.net", '*Vertices 2\n1 "a b"\n2 c\n*Arcs\n1 2', {"id": "label"}, [("a b", "c", 1)]),
        ("a.json", '{"nodes":[{},{}],"links":[{"source":1,"target":0}]}', {}, [(1, 0, 1)]),
    ],
)
def test_variants(read, name, text, options, expected):
    assert triples(read(name, text, **options)[0]) == expected


def test_d3_links_nodes_by_name(read):
    graph = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "c"}]}
    _, report = read("a.json", json.dumps(graph))
    assert (report.nodes, report.missing_nodes) == (3, 1)


def test_metis_node_weights_are_costs(read):
    db, _ = read("a.graph", "2 1 011 2\n7 8 2 3\n4 5 1 3\n")
    assert (db.node(1).cost, db.node(2).attrs, triples(db)) == (7, {"cost2": 5}, [(1, 2, 3)])


def test_gml_strings_and_inner_lists(read):
    text = 'graph [ node [ id 1 label "a &amp; &#233;\n#b]" at [ x 1.5 ] tag 1 tag 2 ] ]'
    attrs = read("a.gml", text)[0].node(1).attrs
    assert attrs == {"label": "a & é\n#b]", "at.x": 1.5, "tag": [1, 2]}


def test_graphml_types_defaults_and_nesting(read):
    text = """<graphml xmlns:y="y"><key id="c" for="node" attr.name="code" attr.type="string"/>
    <key id="b" for="node" attr.name="big" attr.type="boolean"><default>false</default></key>
    <key id="g" for="node" yfiles.type="nodegraphics"/>
    <graph edgedefault="undirected"><node id="007"><data key="c">01 &lt;</data>
      <graph edgedefault="undirected"><node id="in"><data key="b">true</data>
        <data key="g"> <y:Shape><y:NodeLabel>Inner</y:NodeLabel></y:Shape> </data></node></graph>
    </node></graph></graphml>"""
    db, _ = read("a.graphml", text)
    assert db.node("007").attrs == {"code": "01 <", "big": False}
    assert db.node("in").attrs == {"big": True, "label": "Inner"}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gr", "p sp 2 2\na 1 2 3\n", "states 2 edges but has 1"),
        ("a.gr", "p sp 2 1\n\na 1 3 3\n", "line 3: nodes are numbered 1 to 2, but found '3'"),
        ("a.gr", "p sp 2 1\na 1 2\n", "line 2: expected `a FROM TO WEIGHT`"),
        ("a.gr", "p sp 2 1\na 1 2 x\n", "line 2, column 'weight': 'x' is not a number"),
        ("a.gr", "p sp 1999999999 0\n", "states 1,999,999,999 nodes for 0 edges"),
        ("a.mtx", MTX + "coordinate complex general\n", "line 1: .* found 'complex'"),
        ("a.mtx", MTX + "coordinate real general\n2 3 0\n", "--source-prefix"),
        ("a.mtx", MTX + "array real general\n2 2\n1\n", "states 4 values but has 1"),
        ("a.graph", "3 1\n2\n\n1\n", "not listed alike"),
        ("a.graph", "2 1 1\n2 5\n1 6\n", "not listed alike"),
        ("a.graph", "1 2\n2 3\n3 4\n", "line 2: nodes are numbered"),
        ("a.net", "*Vertices 2\n*Arcs\n1 2\n*Edges\n1 2\n", "both directed and undirected"),
        ("a.net", "*Vertices 2\n*Matrix\n0 1 1\n", "4 matrix cells but has 3"),
        ("a.net", "1 2\n2 3\n", "line 1: .* --format 'csv'"),
        ("a.gml", "graph [\nnode [ id 1 ]", "cut short"),
        ("a.gml", "graph [\nedge [ source 1 ] ]", "line 2: this edge needs"),
        ("a.gml", "graph [" + " a [" * 5000, "nest more than"),
        ("a.graphml", XML + "<edge source='1'>", "line 2: not XML"),
        ("a.graphml", XML + "<node id='1'><data key='w'>x</data></node>", "line 2: .* declared"),
        ("a.graphml", XML + "<hyperedge/>", "line 2: a hyperedge"),
        ("a.graphml", XML + "<a>" * 5000, "nest more than"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + XML, "entity 'a'"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]>' + XML, "entity 'a'"),
        ("a.json", '{"nodes": [],\n"links": [{"source": 1,}]}', "line 2: not JSON"),
        ("a.json", '{"links": [[1, 2]]}', "link 1: .* not an object"),
        ("a.json", '{"graph": ' + "[" * 200_000, "nests too deep"),
        ("a.tntp", "node X Y\n1 2 3\n", "line 2: this is a table of nodes"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_file_and_the_cause(read, name, text, message):
    with pytest.raises(wgsdb.InputError, match=f"{name}.*{message}"):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "start", "filler"),
    [
        ("a.gr", "p sp 1 1\na", "1"),
        ("a.graph", "1 1\n", "1 "),
        ("a.gml", 'graph [ label "', "x\n"),
        ("a.graphml", XML + '<node id="', "x\n"),
        ("a.graphml", XML + '<node id="1"><data key="t">', "x<b/>"),
        ("a.json", '{"nodes": ["', "x"),
    ],
)
def test_a_line_or_value_past_the_limit_is_refused(read, monkeypatch, name, start, filler):
    monkeypatch.setattr(source, "BLOCK_BYTES", 256)
    for module in (source, gml, node_link, xml_events):
        monkeypatch.setattr(module, "MAX_LINE_BYTES", 1000)
    with pytest.raises(wgsdb.InputError, match="at most"):
        read(name, start + filler * 5000)


def written(write, graph):
    file = io.BytesIO()
    write(graph, file)
    return file.getvalue()


WRITERS = {
    "a.graphml": lambda graph: written(nx.write_graphml, graph),
    "a.gml": lambda graph: written(nx.write_gml, graph),
    "a.net": lambda graph: written(nx.write_pajek, graph),
    "a.json": lambda graph: json.dumps(nx.node_link_data(graph), ensure_ascii=False),
}
names = st.text("ab <&#[é'", max_size=4).map("n{}.".format)
weights = st.integers(-99, 99) | st.floats(-1e9, 1e9)


@pytest.mark.parametrize("name", WRITERS)
@quick
@given(rows=st.lists(st.tuples(names, names, weights), min_size=1, max_size=6))
def test_what_networkx_writes_is_read(read, small_blocks, name, rows):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(rows)
    db, _ = read(name, WRITERS[name](graph), id="label" if name in ("a.gml", "a.net") else None)
    assert db.info()["directed"] and Counter(triples(db)) == Counter(rows)


@quick
@given(cells=st.lists(st.integers(-2, 2), min_size=9, max_size=9), flags=st.integers(0, 3))
def test_what_scipy_writes_is_read(read, small_blocks, cells, flags):
    matrix = np.reshape(cells, (3, 3))
    matrix = matrix + matrix.T if flags & 1 else matrix
    saved = scipy.sparse.coo_array(matrix) if flags & 2 else matrix
    db, _ = read("a.mtx", written(lambda m, file: scipy.io.mmwrite(file, m), saved), directed=True)
    assert sorted(triples(db)) == [(i + 1, j + 1, v) for (i, j), v in np.ndenumerate(matrix) if v]
