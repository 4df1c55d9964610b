import pytest


@pytest.mark.parametrize(
    ("edges", "nodes", "options", "counts"),
    [
        ("openflights/routes.csv.gz", "openflights/airports.csv.gz", {}, (6072, 66934, "km")),
        ("openflights/routes.dat.gz", None, {"source": 3, "target": 5}, (3425, 67663, None)),
        ("temporal/CollegeMsg.txt.gz", None, {}, (1899, 59835, "weight")),
        ("temporal/soc-sign-bitcoinotc.csv.gz", None, {"weight": 3}, (5881, 35592, "column3")),
        ("roads/OL.cedge", "roads/OL.cnode", {}, (6105, 7029, "length")),
        ("roads/chicago.csv", None, {}, (933, 2950, None)),
        (None, "dblp/four_area/paper.txt.gz", {}, (28569, 0, None)),
        ("movielens/ratings.csv.gz", None, {"source_prefix": "u"}, (10334, 100836, None)),
        ("steinlib/B/b01.stp", None, {}, (50, 63, "weight")),
        ("pace2018/Track2/instance001.gr.gz", None, {}, (74, 146, "weight")),
        ("formats/snap/wiki-Vote.txt.gz", None, {}, (7115, 103689, None)),
        ("formats/konect/foodweb-baydry.konect", None, {}, (128, 2137, "weight")),
        ("formats/neo4j/stock_industry.csv", "formats/neo4j/stock.csv", {}, (3237, 2908, None)),
        (
            "formats/gephi/asoiaf-all-edges.csv",
            "formats/gephi/asoiaf-all-nodes.csv",
            {},
            (796, 2823, "weight"),
        ),
        (
            "formats/gremlin-csv/air-routes-latest-edges.csv.gz",
            "formats/gremlin-csv/air-routes-latest-nodes.csv.gz",
            {},
            (3749, 57645, "dist:int"),
        ),
    ],
)
def test_published_counts(make_db, data, edges, nodes, options, counts):
    report = make_db().load(edges and data / edges, nodes and data / nodes, **options)
    assert (report.nodes, report.edges, report.tables[-1].picked.get("weight")) == counts
