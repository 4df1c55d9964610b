"""Every real file loads with its published counts, or is refused for what its format says."""

import csv

import pytest

import wgsdb

# A file of edges or of a whole graph: its nodes (None if unpublished), edges and direction.
GRAPHS = {
    "formats/gml/karate.gml": (34, 78, False),
    "formats/gml/celegansneural.gml": (297, 2359, True),
    "formats/graphml/air-routes-small-latest.graphml.gz": (47, 1390, True),
    "formats/graphml/Road.graphml.gz": (3353, 4831, False),
    "formats/osmnx/piedmont.graphml.gz": (353, 948, True),
    "roads/dimacs9/USA-road-d.NY.gr.gz": (264346, 733846, True),
    "roads/dimacs9/NE.gr.xz": (1524453, 1934010, False),
    "formats/konect/foodweb-baydry.konect": (128, 2137, True),
    "formats/metis/lesmis.graph": (77, 254, False),
    "formats/metis/power.graph": (4941, 6594, False),
    "formats/mtx/chesapeake.mtx": (39, 170, False),
    "formats/mtx/GD01_b.mtx": (18, 37, True),
    "formats/mtx/Ragusa16.mtx": (24, 81, True),
    "formats/mtx/LFAT5.mtx": (14, 30, False),
    "formats/pajek/USAir97.net": (332, 2126, False),
    "formats/pajek/dolphins.net": (62, 159, False),
    "formats/pajek/geom.net.gz": (7343, 11898, False),
    "formats/snap/wiki-Vote.txt.gz": (7115, 103689, True),
    "formats/gephi/asoiaf-all-edges.csv": (796, 2823, False),
    "formats/gremlin-csv/air-routes-latest-edges.csv.gz": (None, 57645, False),
    "formats/neo4j/stock_industry.csv": (None, 2908, False),
    "formats/neo4j/stock_concept.csv.gz": (None, 9442, False),
    "roads/porto/edges.csv.gz": (None, 633126, False),
    "roads/rome99.gr": (3353, 8870, True),
    "roads/OL.cedge": (6105, 7029, False),
    "roads/TG.cedge.gz": (18263, 23874, False),
    "roads/cal.cedge.gz": (21048, 21693, False),
    "roads/siouxfalls.csv": (24, 76, False),
    "roads/chicago.csv": (933, 2950, False),
    "roads/chicago_regional.csv.gz": (12979, 39018, False),
    "roads/tntp/SiouxFalls_net.tntp": (24, 76, True),
    "roads/tntp/SiouxFalls_flow.tntp": (24, 76, True),
    "roads/tntp/ChicagoSketch_net.tntp": (933, 2950, True),
    "roads/tntp/ChicagoSketch_flow.tntp": (933, 2950, True),
    "roads/tntp/ChicagoRegional_net.tntp.gz": (12979, 39018, True),
    "roads/tntp/ChicagoRegional_flow.tntp.gz": (12979, 39018, True),
    "roads/tntp/Sydney_net.tntp.gz": (33113, 75379, True),
    "temporal/CollegeMsg.txt.gz": (1899, 59835, False),
    "temporal/soc-sign-bitcoinotc.csv.gz": (5881, 35592, False),
    "openflights/routes.csv.gz": (3257, 66934, False),
    "ppi/iref_mitab_miscore_2013_08_12_interactome.txt.gz": (15404, 175853, False),
    "wordnet/edges.csv.gz": (None, 377592, False),
    "dblp/edges.csv.gz": (57291, 103201, False),
    "dblp/four_area/paper_author.txt.gz": (None, 74632, False),
    "dblp/four_area/paper_conf.txt.gz": (None, 28569, False),
    "dblp/four_area/paper_term.txt.gz": (None, 229187, False),
    "dblp/dbis/paper_author.txt.gz": (None, 192421, False),
    "dblp/dbis/paper_conf.txt.gz": (None, 72902, False),
    "movielens/ratings.csv.gz": (None, 100836, False),
    "movielens/tags.csv": (None, 3683, False),
}
# A table of nodes, and its rows.
NODES = {
    "formats/gephi/asoiaf-all-nodes.csv": 796,
    "formats/gremlin-csv/air-routes-latest-nodes.csv.gz": 3749,
    "formats/neo4j/stock.csv": 3188,
    "formats/neo4j/industry.csv": 49,
    "formats/neo4j/concept.csv": 163,
    "roads/porto/nodes.csv.gz": 325833,
    "roads/OL.cnode": 6105,
    "roads/TG.cnode.gz": 18263,
    "roads/cal.cnode.gz": 21048,
    "roads/tntp/SiouxFalls_node.tntp": 24,
    "roads/tntp/ChicagoSketch_node.tntp": 933,
    "roads/tntp/ChicagoRegional_node.tntp.gz": 12982,
    "openflights/airports.csv.gz": 6072,
    "openflights/airports.dat.gz": 7698,
    "ppi/Tgfb_phos.txt": 58,
    "ppi/gbm_prize.txt": 81,
    "wordnet/nodes.csv.gz": 117659,
    "dblp/nodes.csv.gz": 57291,
    "dblp/four_area/paper.txt.gz": 28569,
    "dblp/four_area/author.txt.gz": 28702,
    "dblp/four_area/conf.txt": 20,
    "dblp/four_area/term.txt.gz": 13575,
    "dblp/dbis/id_author.txt.gz": 60694,
    "dblp/dbis/id_conf.txt": 464,
    "movielens/movies.csv.gz": 9742,
}
REFUSED = {
    "openflights/routes.dat.gz": "has no header.*--source",
    "temporal/cairns_gtfs.zip": "holds 8 files",
}
# These have tests of their own, here or beside the reader.
ELSEWHERE = ("pace2018/", "steinlib/", "pcst/", "chinook/", "formats/ntriples/")


@pytest.mark.parametrize("name", GRAPHS)
def test_graphs(make_db, data, name):
    nodes, edges, directed = GRAPHS[name]
    report = make_db().load(data / name)
    assert (report.nodes, report.edges, report.directed) == (nodes or report.nodes, edges, directed)


@pytest.mark.parametrize("name", NODES)
def test_tables_of_nodes(make_db, data, name):
    assert make_db().load(nodes=data / name).tables[0].rows == NODES[name]


@pytest.mark.parametrize("name", REFUSED)
def test_files_that_do_not_say_enough(make_db, data, name):
    with pytest.raises(wgsdb.InputError, match=REFUSED[name]):
        make_db(data / name)


def test_a_sample_of_the_steiner_instances(make_db, data):
    with open(data / "pace2018/index.csv") as index:
        small = [row for row in csv.DictReader(index) if int(row["edges"]) < 10_000]
    for row in small[::25]:
        folder = data / "pace2018" / f"Track{row['track'][-1]}"
        info = make_db(next(folder.glob(f"*{row['instance']}*"))).info()
        found = info["nodes"], info["edges"], len(info["terminals"])
        assert found == tuple(int(row[name]) for name in ("nodes", "edges", "terminals"))
    for group, nodes in {"B": 50, "C": 500, "D": 1000, "E": 2500}.items():
        assert make_db(min((data / "steinlib" / group).iterdir())).info()["nodes"] == nodes


def test_no_file_is_forgotten(data):
    files = {path.relative_to(data).as_posix() for path in data.rglob("*") if path.is_file()}
    prose = ("license", "readme.txt", ".md")
    graphs = {n for n in files if not n.startswith(ELSEWHERE) and not n.lower().endswith(prose)}
    assert graphs == {*GRAPHS, *NODES, *REFUSED}
