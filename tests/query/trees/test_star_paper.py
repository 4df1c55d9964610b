"""`star-paper` against the paper's pseudocode, written out in plain Python."""

import itertools
import math
import random

import networkx as nx
import pytest

from support.graphs import grid_rows, random_filters, random_model
from support.shell import ask
from support.trees import assert_trees, random_terminals


def loose_paths(tree, terminals):
    fixed = {node for node in tree if node in terminals or tree.degree(node) > 2}
    paths = (nx.shortest_path(tree, a, b) for a, b in itertools.combinations(fixed, 2))
    paths = [path for path in paths if not fixed & set(path[1:-1])]
    return sorted(paths, key=lambda path: nx.path_weight(tree, path, "weight"))


def find_shortest_path(graph, parts, weight):
    """Algorithm 2."""
    distance = [dict.fromkeys(part, 0) for part in parts]
    paths = [{node: [node] for node in part} for part in parts]
    queues, current = [set(part) for part in parts], 0
    while all(queues):
        if len(queues[1 - current]) < len(queues[current]):
            current = 1 - current
        far = distance[current]
        node = min(queues[current], key=far.get)
        queues[current].remove(node)
        if far[node] >= weight:
            break
        for other, edge in graph[node].items():
            if far.get(other, math.inf) > far[node] + edge["weight"]:
                far[other] = far[node] + edge["weight"]
                paths[current][other] = [*paths[current][node], other]
                queues[current].add(other)
        if node in parts[1 - current]:
            return paths[current][node]
    return None


def improve_tree(graph, tree, terminals):
    """Algorithm 1."""
    queue = loose_paths(tree, terminals)
    while queue:
        path, rest = queue.pop(), nx.Graph(tree)
        rest.remove_edge(*path[:2])
        rest.remove_nodes_from(path[1:-1])
        weight = nx.path_weight(tree, path, "weight")
        if new := find_shortest_path(graph, list(nx.connected_components(rest)), weight):
            tree = graph.edge_subgraph([*rest.edges, *itertools.pairwise(new)])
            queue = loose_paths(tree, terminals)
    return tree


@pytest.mark.parametrize("seed", range(10))
def test_it_makes_the_replacements_of_the_pseudocode(make_db, seed):
    rng, graph = random.Random(seed), nx.Graph()
    graph.add_weighted_edges_from((a, b, rng.randrange(1, 10**6)) for a, b, _ in grid_rows(9))
    db, terminals = make_db(list(graph.edges(data="weight"))), rng.sample(range(81), 7)
    (first,) = db.connect(terminals, method="star-paper", epsilon=1e12)
    start = graph.edge_subgraph((edge.source, edge.target) for edge in first.edges)
    (tree,) = db.connect(terminals, method="star-paper")
    assert tree.cost == improve_tree(graph, start, terminals).size("weight") < first.cost


def test_a_search_reads_whole_lists_until_it_takes_a_node_of_the_other_part(make_db):
    db = make_db("a,b,10 a,m,4 m,b,4")
    with db.measure() as io:
        assert db.connect(["a", "b"], method="star-paper")[0].cost == 8
    # The first phase takes a. The search takes a, b, m and b; the one that fails, a, b and m.
    assert (io.nodes, io.edges) == (8, 16)


@pytest.mark.parametrize("seed", range(20))
def test_trees_are_valid_and_in_order(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, edges=13)
    db = model.load(make_db)
    for _ in range(8):
        terminals, k = random_terminals(rng, model), rng.choice([1, 4, None])
        keywords = random_filters(rng) | {"balance": rng.choice([0, 0, 0.3, 1])}
        result = db.connect(terminals, k, method="star-paper", **keywords)
        assert_trees(model, result, terminals, k, **keywords)


def test_further_trees_replace_whole_paths_within_the_relaxation(make_db):
    db = make_db("a,m,1 m,b,1 m,b,2 a,x,2 x,b,2")

    def costs(**options):
        return [tree.cost for tree in db.connect(["a", "b"], 5, method="star-paper", **options)]

    assert costs(relax_by=2) == [2]
    assert costs(relax_by=2.5) == [2, 4]  # The path of 3 shares m with the first.
    reply = ask(db.file, "connect", "a", "b", "-k", 5, "--method", "star-paper", "--relax-by", 3)
    assert len(reply["result"]) == 2
