import csv
import gzip
import itertools

import networkx as nx
import pytest
from networkx.algorithms.approximation import steiner_tree

from support.shell import ask, run


def assert_steiner_tree(answer, graph, terminals):
    tree = nx.Graph()
    tree.add_weighted_edges_from((e["source"], e["target"], e["weight"]) for e in answer["edges"])
    assert nx.is_tree(tree)
    assert set(answer["nodes"]) == set(tree) >= set(terminals)
    assert {node for node in tree if tree.degree(node) == 1} <= set(terminals)
    assert answer["cost"] == sum(graph.edges[edge]["weight"] for edge in tree.edges)
    assert answer["cost"] <= steiner_tree(graph, terminals, method="mehlhorn").size("weight")


def test_five_airports(data, tmp_path):
    routes, file = data / "openflights/routes.csv.gz", tmp_path / "flights.wgs"
    terminals = ["LHR", "JFK", "NRT", "SYD", "GRU"]
    assert run(file, "load", routes, "--weight", "km").status == 0
    with gzip.open(routes, "rt") as lines:
        rows = [(row["source"], row["target"], int(row["km"])) for row in csv.DictReader(lines)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(rows)
    graph = graph.subgraph(nx.node_connected_component(graph, "LHR")).copy()
    reply = ask(file, "connect", *terminals, "-k", 3)
    assert reply["exact"]
    assert_steiner_tree(reply["result"][0], graph, terminals)
    assert all(a["cost"] <= b["cost"] for a, b in itertools.pairwise(reply["result"]))
    # The best tree for three is the best star of shortest paths.
    far = [nx.single_source_dijkstra_path_length(graph, id) for id in terminals[2:]]
    least = min(sum(row[node] for row in far) for node in graph)
    assert ask(file, "connect", *terminals[2:])["result"][0]["cost"] == least


@pytest.mark.parametrize(
    ("track", "number", "proven"), [(1, 1, True), (1, 45, True), (1, 53, True), (3, 143, False)]
)
def test_pace_instances(data, tmp_path, track, number, proven):
    name = f"Track{track}", f"instance{number:03}"
    with (data / "pace2018/index.csv").open() as lines:
        (least,) = (int(row[-1]) for row in csv.reader(lines) if tuple(row[:2]) == name)
    source, file = data / "pace2018" / f"{'/'.join(name)}.gr.gz", tmp_path / "pace.wgs"
    with gzip.open(source, "rt") as lines:
        words = [line.split() for line in lines if line.strip()]
    graph = nx.Graph()
    graph.add_weighted_edges_from(tuple(map(int, row[1:])) for row in words if row[0] == "E")
    assert run(file, "load", source).status == 0
    reply = ask(file, "connect")
    (answer,) = reply["result"]
    assert_steiner_tree(answer, graph, [int(row[1]) for row in words if row[0] == "T"])
    assert answer["lower_bound"] <= least <= answer["cost"] <= 1.02 * least
    if proven:
        assert (reply["exact"], answer["lower_bound"], answer["cost"]) == (True, least, least)
