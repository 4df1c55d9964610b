"""The manual's worked examples agree with NetworkX."""

import itertools
import math

import networkx as nx
import pandas as pd
import pytest


def digraph(frame, cost):
    """The cheapest of parallel edges."""
    rows = frame.assign(cost=cost).sort_values("cost", ascending=False)
    return nx.from_pandas_edgelist(rows, edge_attr="cost", create_using=nx.DiGraph)


def test_airline_routes(data, make_db):
    files = data / "openflights/routes.csv.gz", data / "openflights/airports.csv.gz"
    db = make_db(*files, weight="km", directed=True)
    routes, airports = (pd.read_csv(file, keep_default_na=False) for file in files)
    banned = airports.id[airports.country == "Singapore"]
    some = routes[routes.airline.isin(["BA", "QF"]) & ~routes.target.isin(banned)]
    graph = digraph(some, some.km)
    best = min(
        nx.path_weight(graph, p, "cost") for p in nx.all_simple_paths(graph, "LHR", "SYD", 3)
    )
    filters = {"where": "airline in ['BA', 'QF']", "through": "country != 'Singapore'"}
    assert db.path("LHR", "SYD", max_hops=3, **filters).cost == pytest.approx(best)
    graph = digraph(routes, routes.km)
    near = nx.single_source_dijkstra_path_length(graph, "LHR", 3000, "cost")
    assert dict(db.distances("LHR", cutoff=3000)) == pytest.approx(near)

    found, kept = db.paths("LHR", "SYD", 5, max_overlap=0.5), []
    for path in nx.shortest_simple_paths(graph, "LHR", "SYD", "cost"):
        legs = {leg: graph.edges[leg]["cost"] for leg in itertools.pairwise(path)}
        if all(sum(old.get(leg, 0) for leg in legs) <= sum(old.values()) / 2 for old in kept):
            kept.append(legs)
        if len(kept) == 5:
            break
    assert [path.cost for path in found] == pytest.approx([sum(legs.values()) for legs in kept])


def test_kilometres_from_positions(data, make_db):
    airports = pd.read_csv(data / "openflights/airports.dat.gz", header=None, na_filter=False)
    nodes = airports[airports[4] != "\\N"][[4, 6, 7]].set_axis(["id", "lat", "lon"], axis=1)
    db = make_db(data / "openflights/routes.csv.gz", nodes, weight="km", directed=True)
    db.derive("derived", "haversine(source.lat, source.lon, target.lat, target.lon) / 1000")
    edges = db.to_pandas()
    assert (edges.derived - edges.km).abs().max() < 0.51 and edges.derived.notna().all()


def test_who_could_reach_a_trader(data, make_db):
    names = ["source", "target", "rating", "time"]
    rows = pd.read_csv(data / "temporal/soc-sign-bitcoinotc.csv.gz", names=names)
    where = "rating >= 3 and 1356998400 <= time < 1364774400"
    expected = nx.shortest_path_length(digraph(rows.query(where), 1), target=35)
    db = make_db(rows, directed=True, weight="rating")
    assert dict(db.distances(35, reverse=True, where=where, weight="1")) == expected
    assert len(expected) > 10


def test_a_tree_that_avoids_hubs(data, make_db):
    file = data / "ppi/iref_mitab_miscore_2013_08_12_interactome.txt.gz"
    rows = pd.read_csv(file, sep="\t", names=["source", "target", "confidence"], na_filter=False)
    db, ends = make_db(rows, weight="confidence"), ["SMAD4", "PTEN", "VIM"]
    graph = nx.from_pandas_edgelist(rows.assign(cost=1.1 - rows.confidence), edge_attr="cost")
    graph.remove_nodes_from([n for n in graph if len(graph[n]) > 300 and n not in ends])
    # The best tree of three terminals is three shortest paths that meet.
    away = [nx.single_source_dijkstra_path_length(graph, end, weight="cost") for end in ends]
    best = min(sum(each.get(node, math.inf) for each in away) for node in graph)
    tree = db.connect(ends, weight="1.1 - confidence", through="degree <= 300")[0]
    assert tree.cost == pytest.approx(best) and set(tree.nodes) <= set(graph)


def test_trips_between_zones(data, make_db):
    links = pd.read_csv(data / "roads/chicago.csv")
    db, zones = make_db(links, weight="high", directed=True), list(range(1, 388, 16))
    found = db.distance_matrix(zones, weight="high + 0.1 * length", through="id > 387")
    for zone, row in zip(zones, found, strict=True):
        usable = links[(links.source > 387) | (links.source == zone)]
        graph = digraph(usable, usable.high + 0.1 * usable.length)
        expected = nx.single_source_dijkstra_path_length(graph, zone, weight="cost")
        assert row.tolist() == pytest.approx([expected.get(other, math.inf) for other in zones])
    front = db.pareto_paths(1, 200, weights=("high", "length"))
    for share in (0, 0.3, 0.7, 1):
        graph = digraph(links, share * links.high + (1 - share) * links.length)
        best = min(share * path.cost[0] + (1 - share) * path.cost[1] for path in front)
        assert best == pytest.approx(nx.dijkstra_path_length(graph, 1, 200, "cost"))
